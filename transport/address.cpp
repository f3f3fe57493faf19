#include "transport/address.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <memory>
#include <utility>

#include "core/error.hpp"
#include "transport/descriptor.hpp"

namespace nashnet {
namespace {

using AddressList = std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)>;

AddressList look_up(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  // Any port will do, but a socket cannot be connected to none.
  if (::getaddrinfo(host.c_str(), "9", &hints, &found) != 0) found = nullptr;
  return {found, &::freeaddrinfo};
}

std::optional<std::string> ip_of(const sockaddr* address, socklen_t size) {
  std::array<char, NI_MAXHOST> text{};
  if (::getnameinfo(address, size, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST) != 0) {
    return std::nullopt;
  }
  return text.data();
}

}  // namespace

Address parse_address(std::string_view text, std::string_view flag) {
  std::string_view host = text.starts_with("tcp://") ? text.substr(6) : text;
  if (is_ip(std::string(host))) return {.host = std::string(host)};
  std::optional<std::string_view> port;
  if (const std::size_t colon = host.rfind(':'); colon != host.npos && !host.ends_with(']')) {
    port = host.substr(colon + 1);
    host = host.substr(0, colon);
  } else if (host.find_first_not_of("0123456789") == host.npos) {
    port = std::exchange(host, {});
  }
  const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
  Address address{.host = std::string(is_bracketed ? host.substr(1, host.size() - 2) : host)};
  bool is_valid = is_bracketed || host.find_first_of(":/ ") == host.npos;
  if (port) {
    address.has_port = true;
    const char* end = port->data() + port->size();
    const auto [stop, error] = std::from_chars(port->data(), end, address.port);
    is_valid = is_valid && error == std::errc{} && stop == end;
  }
  if (!is_valid) {
    throw InputError(
        fmt::format("{}: '{}' is not an address; write HOST:PORT, as in 127.0.0.1:5555 or "
                    "[::1]:5555, with a port up to 65535",
                    flag, text));
  }
  if (address.host == "*") address.host = "0.0.0.0";
  return address;
}

std::optional<std::string> resolve(const std::string& host) {
  const AddressList found = look_up(host);
  if (!found) return std::nullopt;
  const addrinfo* best = found.get();
  for (const addrinfo* each = best; each != nullptr && best->ai_family != AF_INET;
       each = each->ai_next) {
    if (each->ai_family == AF_INET) best = each;
  }
  return ip_of(best->ai_addr, best->ai_addrlen);
}

std::string require_ip(const std::string& host, std::string_view flag) {
  if (host.empty()) return "127.0.0.1";
  // "::" takes in IPv4 too, so it must also work on a kernel that has nothing else.
  if (host == "::" && !Descriptor(::socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0)).is_open())
    return "0.0.0.0";
  if (const std::optional<std::string> ip = resolve(host)) return *ip;
  throw InputError(fmt::format("{}: no host is called '{}'; give an IP address", flag, host));
}

bool is_ip(const std::string& host) {
  in6_addr ignored{};
  return ::inet_pton(AF_INET, host.c_str(), &ignored) == 1 ||
         ::inet_pton(AF_INET6, host.c_str(), &ignored) == 1;
}

bool is_localhost(std::string_view host) {
  std::string name(host.substr(0, host.find_last_not_of('.') + 1));
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  constexpr std::array kNames{"localhost",  "localhost.localdomain", "localhost4",
                              "localhost6", "ip6-localhost",         "ip6-loopback"};
  return name.ends_with(".localhost") || std::ranges::count(kNames, name) > 0;
}

bool is_own_name(const std::string& host) {
  // The test for a leading "127." takes in short forms such as 127.1.
  return !host.empty() && !is_loopback(host) && !is_localhost(host) &&
         is_loopback(resolve(host).value_or(""));
}

bool is_loopback(std::string_view ip) {
  return ip.starts_with("127.") || ip == "::1" || ip.starts_with("::ffff:127.");
}

bool is_wildcard(std::string_view ip) { return ip == "0.0.0.0" || ip == "::"; }

std::optional<std::string> own_ip_towards(const std::string& ip) {
  const AddressList peer = look_up(ip);
  if (!peer) return std::nullopt;
  // Connecting a datagram socket only picks a route.
  const Descriptor probe(::socket(peer->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_storage storage{};
  auto* own = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  if (::connect(probe.get(), peer->ai_addr, peer->ai_addrlen) != 0 ||
      ::getsockname(probe.get(), own, &size) != 0) {
    return std::nullopt;
  }
  return ip_of(own, size);
}

std::optional<std::string> first_external_ip() {
  ifaddrs* list = nullptr;
  if (::getifaddrs(&list) != 0) return std::nullopt;
  const std::unique_ptr<ifaddrs, decltype(&::freeifaddrs)> owner(list, &::freeifaddrs);
  for (const ifaddrs* each = list; each != nullptr; each = each->ifa_next) {
    if (each->ifa_addr != nullptr && each->ifa_addr->sa_family == AF_INET &&
        (each->ifa_flags & (IFF_UP | IFF_LOOPBACK)) == IFF_UP) {
      return ip_of(each->ifa_addr, sizeof(sockaddr_in));
    }
  }
  return std::nullopt;
}

std::string host_name() {
  std::array<char, NI_MAXHOST> name{};
  return ::gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "localhost";
}

std::string tcp_endpoint(const std::string& ip, std::uint16_t port) {
  const bool is_v6 = ip.find(':') != std::string::npos;
  return fmt::format("tcp://{}:{}", is_v6 ? '[' + ip + ']' : ip,
                     port == 0 ? "*" : std::to_string(port));
}

}  // namespace nashnet
