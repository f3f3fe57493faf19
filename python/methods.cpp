#include "python/methods.hpp"

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "api/plugin.hpp"
#include "api/user_method.hpp"
#include "python/arrays.hpp"

namespace nashnet::python {
namespace {

/// Python may keep a player beyond its run, as a traceback does.
struct PlayerHandle {
  const api::Player* player = nullptr;

  const api::Player* operator->() const {
    if (player == nullptr) throw std::runtime_error("this player's run has ended");
    return player;
  }
};

/// Calls into Python from any thread. What that raises is told by the definition's `explain`.
template <typename Call>
auto with_python(nb::handle definition, const Call& call) {
  const nb::gil_scoped_acquire lock;
  try {
    return call();
  } catch (const nb::python_error& error) {
    throw std::runtime_error(nb::cast<std::string>(definition.attr("explain")(error.value())));
  }
}

/// Forwards to an `Adapter` of nashnet/_adapter.py.
class PythonMethod final : public api::Method {
 public:
  PythonMethod(nb::handle definition, const api::Player& player, const api::MethodOptions& options)
      : definition_(definition), player_(nb::cast(PlayerHandle{&player})) {
    try {
      adapter_ = definition.attr("make")(player_, options.given);
    } catch (...) {
      nb::cast<PlayerHandle&>(player_) = {};
      throw;
    }
  }
  ~PythonMethod() override {
    const nb::gil_scoped_acquire lock;
    nb::inst_ptr<PlayerHandle>(player_)->player = nullptr;
    adapter_.reset();
    player_.reset();
  }

  [[nodiscard]] Vector estimate() const override { return get("estimate"); }
  [[nodiscard]] Vector message() const override { return get("message"); }
  [[nodiscard]] Vector save() const override { return get("save"); }
  [[nodiscard]] Vector series() const override { return get("series"); }

  void step(std::span<const api::Received> received) override {
    with_python(definition_, [&] {
      nb::list heard;
      for (const auto& [sender, weight, values] : received) {
        heard.append(nb::make_tuple(sender, weight, to_numpy(values)));
      }
      adapter_.attr("step")(heard);
    });
  }
  void load(VectorView state) override {
    with_python(definition_, [&] { adapter_.attr("load")(to_numpy(state)); });
  }
  void on_new_graph() override {
    with_python(definition_, [&] { adapter_.attr("on_new_graph")(); });
  }

 private:
  [[nodiscard]] Vector get(const char* name) const {
    return with_python(definition_, [&] { return to_vector(adapter_.attr(name)()); });
  }

  nb::handle definition_;
  nb::object player_;
  nb::object adapter_;
};

/// Python keeps `from` alive: the registry may outlive the interpreter, so it owns no object.
api::MethodDefinition definition_of(nb::handle from) {
  const auto make = [from](const api::Player& player, const api::MethodOptions& options) {
    return with_python(from, [&] { return std::make_unique<PythonMethod>(from, player, options); });
  };
  return {.name = nb::cast<std::string>(from.attr("name")),
          .make = make,
          .options = nb::cast<std::vector<std::string>>(from.attr("options")),
          .takes_any_option = nb::cast<bool>(from.attr("takes_any_option")),
          .series = nb::cast<std::vector<std::string>>(from.attr("series")),
          .needs_out_degree = nb::cast<bool>(from.attr("needs_out_degree")),
          .source = nb::cast<std::string>(from.attr("source"))};
}

void bind_player(nb::module_& module) {
  using Self = const PlayerHandle&;
  nb::class_<PlayerHandle>(module, "Player")
      .def("name", [](Self self) { return self->name(); })
      .def("number", [](Self self) { return self->number(); })
      .def("players", [](Self self) { return self->players(); })
      .def("start", [](Self self) { return to_numpy(self->start()); })
      .def("out_degree", [](Self self) { return self->out_degree(); })
      .def("block",
           [](Self self, std::size_t player) {
             return std::pair(self->block(player).offset, self->block(player).size);
           })
      .def("in_neighbours",
           [](Self self) {
             nb::dict weights;
             for (const auto& [sender, weight] : self->in_neighbours()) {
               weights[nb::int_(sender)] = weight;
             }
             return weights;
           })
      .def("gradient",
           [](Self self, const InputArray& x) { return to_numpy(self->gradient(view_of(x))); })
      .def("hessian",
           [](Self self, const InputArray& x) { return to_numpy(self->hessian(view_of(x))); })
      .def("project",
           [](Self self, nb::handle x) {
             Vector moved = to_vector(x);
             self->project(moved);
             return to_numpy(moved);
           })
      .def("prox", [](Self self, nb::handle x, double step) {
        Vector moved = to_vector(x);
        self->proximal_step(moved, Vector(self->own().size), step);
        return to_numpy(moved);
      });
}

}  // namespace

void bind_methods(nb::module_& module) {
  bind_player(module);
  module.def("register_method", [](nb::handle definition) {
    register_method(std::make_shared<UserMethodKind>(definition_of(definition)));
  });
  module.def("register_plugin", [](const std::filesystem::path& file, const nb::list& definitions,
                                   const std::vector<std::string>& launcher) {
    std::vector<api::MethodDefinition> methods;
    for (const nb::handle definition : definitions) methods.push_back(definition_of(definition));
    register_plugin(file, std::move(methods), launcher);
  });
  module.def("unregister_method", [](const std::string& name) { unregister_method(name); });
  module.def("is_shared_library", &is_shared_library);
  module.def("load_shared_library", &load_shared_library);
}

}  // namespace nashnet::python
