#include "files/filter_files.hpp"

#include "files/guarded_output.hpp"
#include "files/input_file.hpp"
#include "files/output_file.hpp"

namespace coffret::cli {
namespace {

std::string operand_or_dash(const Arguments& arguments, std::size_t position) {
  return position < arguments.operands().size() ? arguments.operands()[position] : "-";
}

}  // namespace

std::string filter_input(const Arguments& arguments) {
  return operand_or_dash(arguments, 0);
}

void run_on_filter_files(FilterFunction& filter, const FilterOptions& options, const Arguments& arguments) {
  const std::string input_path = filter_input(arguments);
  const std::string output_path = operand_or_dash(arguments, 1);
  InputFile input{input_path};

  if (output_path == "-") {
    if (input_path != "-" && OutputFile{output_path, false}.is_same_file_as(input.descriptor())) {
      throw UsageError{input.name() + ": standard output is this very file"};
    }

    GuardedOutput output{arguments.has("explain") ? GuardedOutput::IfBinary::drop : GuardedOutput::IfBinary::refuse};
    filter(input, output, options);
    return;
  }

  refuse_input_as_output(output_path, {input_path, arguments.text("dictionary").value_or(input_path)});
  keep_as_private_as(input_path);

  OutputFile output{output_path, arguments.has("force")};
  filter(input, output, options);
  output.publish();
}

}  // namespace coffret::cli
