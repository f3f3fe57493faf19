// Compiled alone: only the kernel's header has the counters, and it clashes with the C library's.

#include "transport/tcp.hpp"

#include <fcntl.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "transport/descriptor.hpp"

namespace nashnet {
namespace {

std::optional<std::uint16_t> local_port(int descriptor) {
  sockaddr_in6 address{};  // Both families keep the port in the same place.
  socklen_t size = sizeof address;
  if (::getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size) != 0) return {};
  return ntohs(address.sin6_port);
}

}  // namespace

std::optional<TcpCounters> tcp_counters(int descriptor) {
  tcp_info info{};
  socklen_t size = sizeof info;
  if (::getsockopt(descriptor, IPPROTO_TCP, TCP_INFO, &info, &size) != 0) return std::nullopt;
  if (info.tcpi_segs_in == 0) return std::nullopt;
  return TcpCounters{info.tcpi_bytes_received, info.tcpi_bytes_acked};
}

void cut_off(int descriptor, std::uint16_t port, bool (*is_unwanted)(const TcpCounters&)) {
  // A copy stays the same connection from the test to the act.
  const Descriptor copy(::fcntl(descriptor, F_DUPFD_CLOEXEC, 0));
  const std::optional<TcpCounters> counters = tcp_counters(copy.get());
  if (counters && local_port(copy.get()) == port && is_unwanted(*counters)) {
    ::shutdown(copy.get(), SHUT_RDWR);
  }
}

}  // namespace nashnet
