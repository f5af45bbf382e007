#include "app/cli/subcommands.hpp"

int main(int argc, char** argv) { return kamscan::cli::dispatch({argv + 1, argv + argc}); }
