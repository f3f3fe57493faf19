#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace nashnet {

struct Address {
  std::string host;        ///< A name or an IP address, without brackets; empty if none was given.
  std::uint16_t port = 0;  ///< 0 if none was given.
  bool has_port = false;
};

/// Reads HOST:PORT, HOST or PORT. An IPv6 address needs brackets only before a port.
/// Throws InputError, naming `flag`.
Address parse_address(std::string_view text, std::string_view flag);

/// The IP address of `host`, IPv4 if it has one. ZeroMQ is only ever given these, because its own
/// look-ups would block every other connection.
std::optional<std::string> resolve(const std::string& host);
/// The same, but throws InputError, naming `flag`. An empty `host` is loopback.
std::string require_ip(const std::string& host, std::string_view flag);

bool is_ip(const std::string& host);
/// Whether `host` is one of the names that mean loopback everywhere.
bool is_localhost(std::string_view host);
/// Whether `host` is a name that others know this machine by, but that means loopback here, as
/// Debian's /etc/hosts makes it.
bool is_own_name(const std::string& host);

bool is_loopback(std::string_view ip);
/// Whether `ip` stands for every interface.
bool is_wildcard(std::string_view ip);

/// This machine's address as `ip` would see it. Sends nothing.
std::optional<std::string> own_ip_towards(const std::string& ip);

/// The IPv4 address of the first interface that is up and is not loopback.
std::optional<std::string> first_external_ip();

std::string host_name();

/// ZeroMQ's spelling. Port 0 asks it to choose one.
std::string tcp_endpoint(const std::string& ip, std::uint16_t port);

/// The identity by which a ROUTER socket addresses a peer.
using Route = std::string;

inline constexpr std::string_view kIpcScheme = "ipc://";

}  // namespace nashnet
