#pragma once

#include <string>
#include <vector>

namespace kamscan::cli {

// The subcommands that are not among `commands()`. Each takes the arguments after its name, --help too, and
// returns the exit status. To add one, write NAME.cpp and list it here and in dispatch.cpp.
int run_job(const std::vector<std::string>& arguments);
int resume(const std::vector<std::string>& arguments);
int merge_shards(const std::vector<std::string>& arguments);
int compile(const std::vector<std::string>& arguments);
int plot(const std::vector<std::string>& arguments);
int explore(const std::vector<std::string>& arguments);
int export_table(const std::vector<std::string>& arguments);
int info(const std::vector<std::string>& arguments);
int mismatch(const std::vector<std::string>& arguments);
int models(const std::vector<std::string>& arguments);
int bench(const std::vector<std::string>& arguments);
int devices(const std::vector<std::string>& arguments);

/// The whole program: picks the subcommand, and turns errors into messages and exit statuses.
int dispatch(const std::vector<std::string>& arguments);

}  // namespace kamscan::cli
