// The dictionary that ships with the plugin (huffman-streams.md, "The dictionary french").
#pragma once

namespace coffret::huffman {

/// Capitals and punctuation, weighed per thousand characters of French. The codes count, and they never change.
inline constexpr const char* french_table = R"(
symbol  weight  code
E       144     000
space   128     010
S       62      0110
A       62      0111
N       62      1000
I       58      1001
R       57      1100
T       57      1101
U       49      1110
O       48      00110
L       43      00111
D       33      00100
C       26      10110
M       24      11111
P       21      001010
V       13      101110
'       13      101111
.       8       0010110
Q       8       1010000
B       7       1010001
F       7       1010010
G       7       1010011
,       7       1010100
-       7       1010101
H       7       1010110
J       7       1010111
K       7       1111000
X       6       1111001
Y       6       1111010
?       6       1111011
Z       5       00101111
W       5       00101110
)";

}  // namespace coffret::huffman
