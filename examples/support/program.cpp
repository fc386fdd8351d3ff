#include "support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <ricochet/core/errors.hpp>

extern char** environ;  // only glibc declares it

namespace example {
namespace {

std::atomic<int> caught_signal = 0;

[[noreturn]] void cannot(const std::string& what, int error_number) {
    throw ricochet::file_error("cannot " + what + ": " + std::generic_category().message(error_number));
}

void write_file(const std::string& path, const std::string& content) {
    std::ofstream file(path, std::ios::binary);
    file << content;
    file.close();
    if (!file) {
        cannot("write " + path, errno);
    }
}

/// Runs gnuplot inside `folder`, so that no shell and no script sees the folder's name. Returns what
/// went wrong, if anything.
std::string run_gnuplot(const std::string& folder, std::string script) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    std::string name = "gnuplot";
    std::string no_personal_settings = "--default-settings";
    const std::array<char*, 4> arguments{name.data(), no_personal_settings.data(), script.data(), nullptr};
    pid_t child = 0;
    const int error = posix_spawnp(&child, name.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        return "gnuplot is not installed";
    }
    int status = 0;
    return waitpid(child, &status, 0) == child && status == 0 ? "" : "gnuplot failed";
}

}  // namespace

program::program(std::vector<std::string> arguments, team processes)
    : arguments_(std::move(arguments)),
      processes_(std::move(processes)),
      name_(std::filesystem::path(arguments_.at(0)).filename()) {
    arguments_.erase(arguments_.begin());
    if (name_.ends_with("_mpi")) {
        name_.erase(name_.rfind('_'));
    }
    out_ = "out/" + name_;
    if (processes_.rank != 0 && std::freopen("/dev/null", "w", stdout) == nullptr) {
        cannot("open /dev/null", errno);
    }
}

void program::parse() {
    option("--threads", threads_, "Threads, in each rank [as many as pay]", {.high = 1024});
    option("--out", out_, "The folder for figures and data");
    flag("--json", wants_json_, "Print one JSON object, and everything else on standard error");
    read(name_, arguments_);

    // Better now than after a long run.
    std::error_code error;
    std::filesystem::create_directories(out_, error);
    if (error || access(out_.c_str(), W_OK) != 0) {
        cannot("write to the folder " + out_, error ? error.value() : errno);
    }
    if (wants_json_ && processes_.rank == 0) {
        json_descriptor_ = dup(STDOUT_FILENO);
        dup2(STDERR_FILENO, STDOUT_FILENO);
    }
}

std::string program::path(const std::string& file) const { return std::filesystem::path(out_) / file; }

void program::draw(const line_plot& plot) const { render(drawing_of(plot)); }

void program::draw(const convergence_plot& plot) const { render(drawing_of(plot)); }

void program::draw(field_plot plot) const {
    for (field* each : {&plot.colour, &plot.contours}) {
        if (each->partial) {
            processes_.sum(each->values);
        }
    }
    if (processes_.rank == 0) {
        render(drawing_of(plot));
    }
}

void program::render(const drawing& figure) const {
    if (processes_.rank != 0) {
        return;
    }
    for (const drawing::file& each : figure.tables) {
        write_file(path(each.name), each.content);
    }
    write_file(path(figure.name + ".gp"), figure.script);
    const std::string picture = path(figure.name + ".png");
    std::cout.flush();
    const std::string trouble = run_gnuplot(out_, figure.name + ".gp");
    if (trouble.empty()) {
        std::cout << "Drew " << picture << '\n';
    } else {
        unlink(picture.c_str());  // an older picture would not match the data
        std::cout << "Wrote " << path(figure.name + ".csv") << ", but no picture: " << trouble << '\n';
    }
}

void program::catch_interrupts() {
    for (const int signal : {SIGINT, SIGTERM}) {
        std::signal(signal, [](int number) { caught_signal = number; });
    }
}

bool program::interrupted() {
    std::vector<double> ranks_with{caught_signal == SIGINT ? 1.0 : 0.0, caught_signal == SIGTERM ? 1.0 : 0.0};
    processes_.sum(ranks_with);
    signal_ = ranks_with[0] > 0 ? SIGINT : ranks_with[1] > 0 ? SIGTERM : 0;
    return signal_ != 0;
}

int program::finish() {
    if (json_descriptor_ >= 0) {
        std::cout.flush();
        dup2(json_descriptor_, STDOUT_FILENO);
        std::cout << results_.text() << '\n';
    }
    if (!std::cout.flush()) {
        throw ricochet::file_error("cannot write to standard output");
    }
    return signal_ == 0 ? 0 : 128 + signal_;
}

}  // namespace example
