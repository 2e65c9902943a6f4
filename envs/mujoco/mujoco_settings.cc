#include "spikeloop/envs/mujoco/mujoco_settings.h"

#include <filesystem>

#include "spikeloop/core/text/text.h"

namespace spikeloop::gymnasium {
namespace {

struct ShippedModel {
  std::string_view name;
  std::string_view text;
};

const std::vector<ShippedModel>& ShippedModels() {
  static const std::vector<ShippedModel> kModels = {
#include "shipped_models.inc"
  };
  return kModels;
}

}  // namespace

void MujocoSettings::Declare(Fields& fields) {
  fields.Text("model", model, "An MJCF file, or the shipped model hexapod. It must be given.");
  fields.Choice("task", task, {"forward", "upright", "reach"},
                "Whether the robot has to move along x, to stay upright, or to reach a site.");
  fields.Text("part", part,
              "The model's body that has to do so. By default it is the robot's root, or the last "
              "body of a robot that cannot travel.");
  fields.Text("site", site, "The model's site that the task reach leads to.");
  fields.Number("step_seconds", step_seconds, {1e-4, 10}, "s",
                "The robot's time for one frame. It is rounded to the model's timesteps.");
  fields.Number("episode_seconds", episode_seconds, {0.01, 1e5}, "s",
                "The robot is put back to its starting pose after this long.");
  fields.Number("reference_speed", reference_speed, {1e-3, 100}, "m/s",
                "The speed that earns a score of 1 in the task forward.");
  fields.Number("fall_angle", fall_angle, {1, 180}, "degrees",
                "An episode ends when the part has tilted this far. At 180 it never does.");
  fields.Number("reach_distance", reach_distance, {1e-4, 100}, "m",
                "The site counts as reached when the part is this near.");
}

std::string_view MujocoSettings::ShippedText() const {
  const ShippedModel* shipped = FindNamed(ShippedModels(), model);
  return shipped != nullptr ? shipped->text : "";
}

std::string FindModel(const ConfigNode& model) {
  namespace fs = std::filesystem;
  const std::string& name = model.AsText();
  if (name.empty() || name.find('\0') != std::string::npos)
    model.Fail("expected the path of an MJCF file");
  std::error_code error;
  const fs::path config = model.origin.substr(0, model.origin.rfind(':'));
  const fs::path folder = fs::is_regular_file(config, error) ? config.parent_path() : "";
  const fs::path path = fs::weakly_canonical(fs::absolute(folder / name, error), error);
  if (Utf8(path.string()) != path.string()) model.Fail("MuJoCo needs a path that is UTF-8 text");
  if (fs::is_regular_file(path, error)) return path;
  if (FindNamed(ShippedModels(), name) != nullptr) return name;
  model.Fail(fmt::format("there is no file {}, and no shipped model of that name. Shipped: {}",
                         path.empty() ? Quote(name) : path.string(),
                         Join(NamesOf(ShippedModels()))));
}

}  // namespace spikeloop::gymnasium
