#include "report/log.hpp"

#include <fmt/chrono.h>
#include <spdlog/sinks/base_sink.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <mutex>

#include "core/error.hpp"
#include "report/documents.hpp"
#include "report/text.hpp"

namespace nashnet {
namespace {

using LogMessage = spdlog::details::log_msg;

/// The logger name that marks a message as a JSON object of progress.
constexpr const char* kProgress = "progress";
constexpr std::chrono::seconds kLongPhase{2};

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets any.
  return value == nullptr ? "" : value;
}

bool is_terminal() { return ::isatty(STDERR_FILENO) == 1 && environment("TERM") != "dumb"; }

std::string_view view(spdlog::string_view_t text) { return {text.data(), text.size()}; }

std::string timestamp(const LogMessage& message) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(message.time);
  return fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(spdlog::log_clock::to_time_t(seconds)),
                     (message.time - seconds) / std::chrono::milliseconds(1));
}

/// A message may go on in indented lines, such as a formula and its caret. No message begins so,
/// and a line end in a user's text therefore cannot pass for the start of another.
std::string printable_lines(std::string_view text) {
  std::string lines;
  while (true) {
    const std::size_t end = text.find("\n    ");
    lines += printable(text.substr(0, end)) + '\n';
    if (end == std::string_view::npos) return lines;
    text.remove_prefix(end + 1);
  }
}

}  // namespace

/// Writes each message with one call, so that processes never split each other's.
class Log::Sink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit Sink(const LogOptions& options)
      : is_json_(options.format == "json"),
        has_stderr_(options.to_stderr),
        is_quiet_(options.quiet),
        is_terminal_(is_terminal()),
        has_colour_(is_terminal_ && environment("NO_COLOR").empty()) {}

  void name(const std::string& source) {
    const std::scoped_lock lock(mutex_);
    source_ = source;
  }

  void copy_to(const std::filesystem::path& file) {
    const std::scoped_lock lock(mutex_);
    copy_ = std::ofstream(file, std::ios::app);
    if (!copy_) throw RunError(fmt::format("cannot write {}", file.string()));
  }

 private:
  void sink_it_(const LogMessage& message) override {
    if (has_stderr_ && (!is_quiet_ || message.level >= spdlog::level::warn)) {
      std::fputs((is_json_ ? json_line(message) : console_line(message)).c_str(), stderr);
    }
    if (copy_.is_open()) {
      copy_ << (is_json_ ? json_line(message)
                         : timestamp(message) + ' ' + text_line(message, false))
            << std::flush;
    }
  }

  void flush_() override {}

  [[nodiscard]] std::string console_line(const LogMessage& message) const {
    constexpr const char* kWipeProgressLine = "\r\x1b[K";
    return (is_terminal_ ? kWipeProgressLine : "") + text_line(message, has_colour_);
  }

  [[nodiscard]] std::string text_line(const LogMessage& message, bool in_colour) const {
    std::string line = source_.empty() ? "" : fmt::format("[{}] ", printable(source_));
    if (message.level != spdlog::level::info) {
      const std::string_view level = view(spdlog::level::to_string_view(message.level));
      line += in_colour ? fmt::format("\x1b[{}m{}:\x1b[0m ", colour_of(message.level), level)
                        : fmt::format("{}: ", level);
    }
    return line + printable_lines(view(message.payload));
  }

  [[nodiscard]] std::string json_line(const LogMessage& message) const {
    std::string line = fmt::format(R"({{"timestamp":"{}","level":"{}",)", timestamp(message),
                                   view(spdlog::level::to_string_view(message.level)));
    if (!source_.empty()) line += fmt::format(R"("speaker":{},)", json_string(source_));
    const std::string_view payload = view(message.payload);
    if (view(message.logger_name) == kProgress) {
      return line + fmt::format("\"message\":\"progress\",{}\n", payload.substr(1));
    }
    return line + fmt::format("\"message\":{}}}\n", json_string(payload));
  }

  static const char* colour_of(spdlog::level::level_enum level) {
    if (level >= spdlog::level::err) return "1;31";
    return level == spdlog::level::warn ? "1;33" : "2";
  }

  bool is_json_;
  bool has_stderr_;
  bool is_quiet_;
  bool is_terminal_;
  bool has_colour_;
  std::string source_;
  std::ofstream copy_;
};

Log::Log(LogOptions options)
    : options_(std::move(options)),
      sink_(std::make_shared<Sink>(options_)),
      // Not by `write`, because a caller's `on_message` does not expect another thread.
      activities_(kLongPhase, [this](const std::string& text) {
        sink_->log({"", spdlog::level::info, text});
      }) {}

void Log::write(LogLevel level, std::string_view message) {
  constexpr std::array kLevels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                               spdlog::level::err};
  if (level == LogLevel::kDebug && !options_.verbose) return;
  sink_->log({"", kLevels.at(static_cast<std::size_t>(level)), message});
  if (options_.on_message) options_.on_message(level, message);
}

void Log::write_progress(std::string_view json) {
  sink_->log({kProgress, spdlog::level::info, json});
}

void Log::set_source(const std::string& source) { sink_->name(source); }

void Log::copy_to(const std::filesystem::path& file) { sink_->copy_to(file); }

bool Log::wants_live_progress() const {
  return options_.to_stderr && options_.format == "text" && !options_.quiet && !options_.verbose &&
         is_terminal();
}

}  // namespace nashnet
