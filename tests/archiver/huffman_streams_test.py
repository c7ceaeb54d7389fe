"""huffman's formats bits, packed and armor, its dictionary french, and its tables of weights and codes."""
import re
import subprocess
from pathlib import Path

from support import ArchiverTest, make_tree, noise, prose

FORMATS = ["bits", "packed", "armor"]
FRENCH = ["--dictionary", "french"]
CHUNK_BYTES = 128 << 10

EXERCICE_TREE = b"##*e#*x*r#*c*i"
EXERCICE_BITS = b"000100001110111000"
ABRACADABRA_TREE = b"#*a##*b*c#*d*r"

SENTENCE = b"A SIMPLE STRING TO BE ENCODED USING A MINIMAL NUMBER OF BITS"
SENTENCE_CODES = """C 00000; F 00001; A 0001; I 001; B 0100; O 0101; T 0110; P 01110; D 01111; M 1000; S 1001; G 10100;
    L 10101; R 10110; U 10111; E 1100; N 1101; space 111"""
SENTENCE_BYTES = bytes([31, 38, 29, 92, 242, 214, 59, 78, 203, 211, 62, 104, 21, 248, 255,
                        121, 59, 78, 62, 14, 152, 26, 253, 188, 38, 91, 168, 122, 22, 144])

# Each symbol with its weight per thousand and its code.
FRENCH_ROWS = [row.split() for row in """E 144 000; space 128 010; S 62 0110; A 62 0111; N 62 1000; I 58 1001;
    R 57 1100; T 57 1101; U 49 1110; O 48 00110; L 43 00111; D 33 00100; C 26 10110; M 24 11111; P 21 001010;
    V 13 101110; ' 13 101111; . 8 0010110; Q 8 1010000; B 7 1010001; F 7 1010010; G 7 1010011; , 7 1010100;
    - 7 1010101; H 7 1010110; J 7 1010111; K 7 1111000; X 6 1111001; Y 6 1111010; ? 6 1111011; Z 5 00101111;
    W 5 00101110""".split(";")]


class HuffmanTest(ArchiverTest):
    def encode(self, format, data, *arguments, **options):
        return self.coffret("encode", "-c", f"huffman:format={format}", *arguments, input=data, **options)

    def decode(self, format, stream, *arguments, **options):
        return self.coffret("decode", "-c", f"huffman:format={format}", *arguments, input=stream, **options)

    def assert_both_ways(self, format, data, stream, *arguments):
        self.assertEqual(self.encode(format, data, *arguments).output, stream)
        self.assertEqual(self.decode(format, stream, *arguments).output, data)

    def imported(self, text, **options):
        """The options that select the dictionary of this text."""
        self.coffret("dict", "import", "-c", "huffman", "--force", "-", "a.dict",
                     input=text.encode() if isinstance(text, str) else text, **options)
        return ["--dictionary", "a.dict"]

    def shown_codes(self, dictionary):
        table = self.coffret("dict", "show", dictionary).output.decode().split("symbol    length  code\n")[1]
        return {symbol: code for symbol, _, code in map(str.split, table.splitlines())}

    def codes_of(self, text):
        return self.shown_codes(self.imported(text)[1])


class Bits(HuffmanTest):
    def test_imported_tree_gives_the_known_digits(self):
        for line_end in [b"", b"\n", b"\r\n"]:
            self.assert_both_ways("bits", b"exercice" + line_end, EXERCICE_BITS + line_end,
                                  *self.imported(EXERCICE_TREE))

    def test_marks_can_be_leaves(self):
        self.assert_both_ways("bits", b"#**", b"011", *self.imported("#*#**"))

    def test_tree_goes_in_front_without_a_dictionary(self):
        self.assert_both_ways("bits", b"abracadabra", ABRACADABRA_TREE + b"\n01001110101011001001110\n")
        self.assert_both_ways("bits", b" \\\\", b"#*\\x20*\\x5c\n011\n")
        self.assert_both_ways("bits", b"aaa", b"#*a*b\n000\n")

    def test_own_tree_has_the_known_optimal_cost(self):
        weighed = b"a" * 20 + b"b" * 15 + b"c" * 7 + b"d" * 14 + b"e" * 44
        for data, bits in [(weighed, 212), (b"exercice", 18), (SENTENCE, 236)]:
            self.assertEqual(len(self.encode("bits", data).output.splitlines()[1]), bits)

    def test_pasted_digits_may_be_spaced_and_wrapped(self):
        pasted = "\ufeff00 010\u00a000\r\n011\t10 11 10 00".encode()
        self.assertEqual(self.decode("bits", pasted, *self.imported(EXERCICE_TREE)).output, b"exercice")

    def test_bad_streams_get_their_cause(self):
        cases = {b"#*a#*b*c\n01": "truncated: it ends inside a code, after 1", b"#*a#*b": "truncated",
                 b"#*a*b\n": "truncated", b"#*a*b\n0102": "'2' at line 2, column 4 is not 0 or 1",
                 b"#*a*a\n01": "repeated leaf", b"#*a\n01": "'0' at line 2, column 1 has no place in a tree",
                 b"#*a#*b*c 1#*a*b 0": "where a code is unfinished",
                 b"".join(b"#*\\x%02x" % symbol for symbol in range(65)) + b"*z 0": "too deep"}
        for stream, cause in cases.items():
            self.decode("bits", stream, status=3, says=cause)

    def test_digits_alone_need_their_dictionary(self):
        self.decode("bits", EXERCICE_BITS, status=4, says="needs the dictionary")

    def test_line_end_without_a_code_may_only_come_last(self):
        self.encode("bits", b"UN\nDEUX\n", *FRENCH, status=4, says="a line feed at line 1, column 3")


class Packed(HuffmanTest):
    def test_known_sentence_gives_the_known_bytes_after_its_bit_count(self):
        dictionary = self.imported(re.sub(r";\s+", "\n", SENTENCE_CODES))
        self.assert_both_ways("packed", SENTENCE, (236).to_bytes(4, "big") + SENTENCE_BYTES, *dictionary)

    def test_last_line_end_is_a_flag(self):
        for line_end, flags in [(b"", "00"), (b"\n", "04"), (b"\r\n", "0c")]:
            self.assert_both_ways("packed", b"exercice" + line_end, bytes.fromhex(flags + "000012 10ee00"),
                                  *self.imported(EXERCICE_TREE))

    def test_tree_goes_in_front_without_a_dictionary(self):
        # The walk, lowest bit first: a 0 for each #, and for each leaf a 1 and its byte.
        walk = re.sub(r"\*(.)|#", lambda node: "1" + f"{ord(node[1]):08b}"[::-1] if node[1] else "0",
                      ABRACADABRA_TREE.decode())
        tree = int(walk[::-1], 2).to_bytes(7, "little")
        self.assert_both_ways("packed", b"abracadabra", bytes.fromhex("02 000017 0007") + tree + b"\x4e\xac\x9c")

    def test_long_input_is_cut_into_chunks(self):
        stream = b"\x01\x02\0\0" + bytes(CHUNK_BYTES // 8) + b"\0\0\0\x01\x80"
        self.assert_both_ways("packed", b"a" * CHUNK_BYTES + b"b", stream, *self.imported("#*a*b"))

    def test_bad_streams_get_their_cause(self):
        dictionary = self.imported(EXERCICE_TREE)
        cases = {"00000012 10ee": "truncated: 2 bits", "01000012 10ee00": "chunk 2 of the stream is truncated",
                 "00000012 10ee01": "padding bit", "00000011 10ee00": "ends inside a code",
                 "00000012 10ee00 00": "follow the end", "80000012 10ee00": "unknown flags",
                 "02000001 0001 00 00": "incomplete"}
        for stream, cause in cases.items():
            self.decode("packed", bytes.fromhex(stream), *dictionary, status=3, says=cause)


class Armor(HuffmanTest):
    def test_french_has_the_known_codes(self):
        codes = self.shown_codes("french")
        self.assertEqual(codes, {symbol: code for symbol, _, code in FRENCH_ROWS})
        self.assertEqual(sum(int(weight) * len(codes[symbol]) for symbol, weight, _ in FRENCH_ROWS), 4306)

    def test_known_proverb_gets_shorter(self):
        options = ["-c", "huffman", *FRENCH, "--armor"]
        self.assertEqual(self.coffret("encode", *options, input=b"TEL PERE TEL FILS").output, b"Z ZE PETCUIIGL")
        self.assertEqual(self.coffret("decode", *options, input=b"Z ZE PETCUIIGL").output, b"TEL PERE TEL FILS")
        self.assertEqual(len(self.encode("bits", b"TEL PERE TEL FILS", *FRENCH).output), 69)

    def test_padding_completes_no_code(self):
        # The last groups are 1|1010, 1000|0 and 00|100.
        self.assert_both_ways("armor", b"PETIT", b"E VNZ", *FRENCH)
        self.assert_both_ways("armor", b"PETITE", b"E VNP", *FRENCH)
        self.assert_both_ways("armor", b"EEEE", b"AAD", *FRENCH)

    def test_leading_space_is_kept(self):
        self.assert_both_ways("armor", b"ES", b" T", *FRENCH)

    def test_line_ends_pass_through(self):
        self.assert_both_ways("armor", b"\nPETIT\r\n\r\nPETITE\n", b"\nE VNZ\r\n\r\nE VNP\n", *FRENCH)

    def test_tree_goes_in_front_without_a_dictionary(self):
        self.assert_both_ways("armor", b"abracadabra", b"#*a##*b#*c#*e*f#*d*rIZSD-")

    def test_character_outside_the_table_is_named_with_its_place(self):
        cases = {"OUI\r\nDÉJÀ".encode(): "'É' (U+00C9) at line 2, column 2", b"OUI!": "'!' at line 1, column 4",
                 b"Oui": "'u' at line 1, column 2; it has one for the capital",
                 b"D\xc9J": "the byte 0xc9 at line 1, column 2", b"A\xc9": "the byte 0xc9 at line 1, column 2",
                 "\ufeffOUI".encode(): "a byte-order mark (U+FEFF) at line 1, column 1"}
        for text, cause in cases.items():
            self.encode("armor", text, *FRENCH, status=4, says=cause)

    def test_message_shows_a_backslash_once_and_no_control_character(self):
        self.encode("armor", b"A\\", *FRENCH, status=4, says="no code for '\\' at")
        self.encode("armor", "A\u202e".encode(), *FRENCH, status=4, says=r"no code for '\xe2\x80\xae'")

    def test_bad_armor_gets_its_cause(self):
        self.decode("armor", b"E vNZ", *FRENCH, status=3, says="'v' at line 1, column 3 is not a character")
        self.decode("armor", b"E VN\n", *FRENCH, status=3, says="stops inside a code at line 1, column 5")

    def test_dictionary_that_leaves_no_padding_is_refused(self):
        self.encode("armor", b"e", *self.imported(EXERCICE_TREE), status=4, says="no code of 5 bits")


class EveryFormat(HuffmanTest):
    def test_round_trips_over_several_trees(self):
        for format in FORMATS:
            for data in [b"", b"\n", b"\r" * CHUNK_BYTES + b"ab", prose(CHUNK_BYTES - 1) + noise(3000)]:
                self.assertTrue(self.decode(format, self.encode(format, data).output).output == data, format)

    def test_tree_of_one_leaf_is_refused(self):
        for format in FORMATS:
            self.encode(format, b"aa", *self.imported("*a"), status=4, says="has no bits")

    def test_archive_refuses_it(self):
        make_tree("in", {"a": prose(1000)})
        for format in FORMATS:
            self.coffret("create", "a.cft", "in", "-c", f"huffman:format={format}", status=2, says="encode and decode")
            self.encode(f"{format}+rle", b"a", status=2, says="encode and decode")

    def test_memory_does_not_grow_with_the_stream(self):
        def peak_memory_bytes():
            return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])

        # The pipe holds up to 1 MiB, so a write that returns has had all but that much read.
        process = self.start("encode", "-c", "huffman:format=bits", stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
        process.stdin.write(noise(3 << 20))
        early_bytes = peak_memory_bytes()

        process.stdin.write(noise(4 << 20))
        self.assertLess(peak_memory_bytes(), early_bytes + (2 << 20))
        self.finish(process)


class Explanations(HuffmanTest):
    def test_shows_the_code_table_and_leaves_the_output_alone(self):
        result = self.encode("bits", b"exercice", *self.imported(EXERCICE_TREE), "--explain", says="18 bits against 64")
        self.assertEqual(result.output, EXERCICE_BITS)
        self.assertRegex(result.messages, r"symbol +count +length +bits +code\ne +3 +2 +6 +00\nc +2 +2 +4 +10\n")

    def test_covers_blocks(self):
        explain = ["encode", "-c", "huffman", "--explain"]
        self.coffret(*explain, input=SENTENCE, says="236 bits against 480")
        self.coffret(*explain, input=noise(100), says="stored as they are")
        self.coffret(*explain, *FRENCH, input=b"TEL PERE TEL FILS", says="The dictionary's code takes 69 bits")
        self.coffret(*explain, *FRENCH, input=b"tel pere", says="The dictionary is not used")


class Tables(HuffmanTest):
    WEIGHTS = {"a": 20, "b": 15, "c": 7, "d": 14, "e": 44}

    def test_weights_get_an_optimal_code(self):
        french_weights = {symbol: int(weight) for symbol, weight, _ in FRENCH_ROWS}
        for weights, bits in [(self.WEIGHTS, 212), (french_weights, 4306)]:
            codes = self.codes_of("".join(f"{symbol} {weight}\n" for symbol, weight in weights.items()))
            self.assertEqual(sum(weight * len(codes[symbol]) for symbol, weight in weights.items()), bits)

    def test_weights_read_the_same_however_they_are_saved(self):
        def table(row, header=""):
            return header + "".join(row.format(*item) for item in self.WEIGHTS.items())

        clean = table("{},{}\n")
        saved = [table("{};0,{:02}\r\n", "\ufeffLettre;Fréquence\r\n"), table("{}\t0.{:02}\r\n").encode("utf-16"),
                 table('"{}","0,{:02}"\r'), table("{1},{0},\n", "Counts of 2024\n\ncount,symbol,\n"),
                 table("| {} | {} % |\n", "| symbol | weight |\n|---|---|\n"), table("'{}': {}e3\n", "# a comment\n"),
                 table("{};{} 000\n") + "Total;100 000\n", clean + "f,0\n\n"]

        expected = self.codes_of(clean)
        for text in saved:
            self.assertEqual(self.codes_of(text), expected, text)

    def test_codes_are_kept_exactly(self):
        for text in ["e=00\nx=010\nr=011\nc=10\ni=11", "i;1;11\nc;2;10\ne;3;00\nr;1;011\nx;1;010\n",
                     "code,symbol\r\n00,e\r\n010,x\r\n011,r\r\n10,c\r\n11,i\r\n".encode("utf-16"),
                     "\ufeff##*e#*x*r#*c*i\r\n"]:
            self.assertEqual(self.coffret("dict", "show", "--text", self.imported(text)[1]).output, EXERCICE_TREE)

    def test_separators_and_blanks_can_be_symbols(self):
        codes = self.codes_of('#,000\n",",001\n"""",010\n" ",011\n\\n,100\n0xE9,101\n;,110\n*,111\n')
        self.assertEqual(list(codes), ["#", ",", '"', "space", "lf", "0xe9", ";", "*"])

    def test_shown_table_imports_as_the_same_dictionary(self):
        self.coffret("dict", "train", "-c", "huffman", "all.dict", "-", input=bytes(range(256)) + prose(999))
        shown = self.coffret("dict", "show", "all.dict").output
        self.imported(shown[shown.index(b"symbol    length"):])
        self.assertEqual(Path("a.dict").read_bytes(), Path("all.dict").read_bytes())

    def test_bad_ones_get_their_cause(self):
        misprinted = "".join(f"{symbol} {'111111' if symbol == 'M' else code}\n" for symbol, _, code in FRENCH_ROWS)
        cases = {misprinted: "incomplete: no code starts with 111110", "##*a*b": "incomplete",
                 "#*a*a": "repeated leaf", "a,1\nb,2\na,3": 'line 3: the table has a repeated leaf: "a" is on line 1',
                 "#" * 65 + "*a": "too deep", "a,1\nb," + "0" * 65: "line 2: the tree is too deep",
                 "a,0\nb,01\nc,1": "not prefix-free", "a,1\nb,-2": 'line 2: the weight "-2"',
                 "a,1\nb,": "line 2: the weight is missing", "a,1\né,2": "line 2: 'é' (U+00E9) takes 2 bytes",
                 "a;1,234\nb;5": "before decimals or between thousands", "a,0,5\nb,0,25": "quote a decimal comma",
                 "symbol,weight\na,0\nb,0": "no symbol has a weight", "some words": "neither a tree"}
        for text, cause in cases.items():
            with self.subTest(text):
                self.imported(text, status=3, says=cause)
                self.assertFalse(Path("a.dict").exists())
