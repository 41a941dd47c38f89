// A school's plant with five programs and two devices, for the tests of the Wiring page.

const programs = {
  Weather: [["Outdoor"], ["Damped", "Summer"]],
  Boilers: [
    ["Flow", "Return", "RadiatorDemand", "WaterDemand", "Summer"],
    ["Burner", "Pump"],
  ],
  Radiators: [
    ["Supply", "Room", "Damped", "Summer"],
    ["Valve", "Pump", "Demand"],
  ],
  Water: [
    ["Tank", "Circulation"],
    ["Valve", "Pump", "Demand"],
  ],
  Alarms: [["Burner", "Pump", "Fault"], ["Lamp"]],
};
const readings = ["Outdoor", "Supply", "Room", "Tank", "Circulation", "Flow", "Return", "Fault"];
const commands = [
  "Burner",
  "BoilerPump",
  "RadiatorValve",
  "RadiatorPump",
  "WaterValve",
  "WaterPump",
  "Lamp",
];
const wires = `
  Weather.Outdoor Sensors.Outdoor, Boilers.Flow Sensors.Flow, Boilers.Return Sensors.Return,
  Boilers.RadiatorDemand Radiators.Demand, Boilers.WaterDemand Water.Demand, Boilers.Summer Weather.Summer,
  Radiators.Supply Sensors.Supply, Radiators.Room Sensors.Room, Radiators.Damped Weather.Damped,
  Radiators.Summer Weather.Summer, Water.Tank Sensors.Tank, Water.Circulation Sensors.Circulation,
  Alarms.Burner Boilers.Burner, Alarms.Pump Boilers.Pump, Alarms.Fault Sensors.Fault,
  Outputs.Burner Boilers.Burner, Outputs.BoilerPump Boilers.Pump, Outputs.RadiatorValve Radiators.Valve,
  Outputs.RadiatorPump Radiators.Pump, Outputs.WaterValve Water.Valve, Outputs.WaterPump Water.Pump,
  Outputs.Lamp Alarms.Lamp`;

const device = (name, unit, registers, access) =>
  `[devices.${name}]\nbus = "Line"\nunit = ${unit}\n[devices.${name}.registers]\n` +
  registers
    .map((register, address) => `${register} = { address = ${address}${access} }\n`)
    .join("");

// With `oneDevice`, the readings and the commands are those of one I/O module, so that wires must run back.
export function school({ oneDevice = false } = {}) {
  const files = {};
  let project = 'format = 1\nname = "School"\n[buses.Line]\nkind = "tcp"\n';
  for (const [name, [inputs, outputs]] of Object.entries(programs)) {
    const body = outputs.map((output) => `${output} <- ${inputs.join(" + ")};`).join(" ");
    files[`${name}.upg`] =
      `APPLICATION ${name} INPUTS ${inputs.join("; ")}; OUTPUTS ${outputs.join("; ")};\n` +
      `ROUTINE Work BEGIN ${body} END; END APPLICATION;\n`;
    project += `[programs.${name}]\nsource = "${name}.upg"\non_bad_input = "run"\n`;
  }
  project += device("Sensors", 1, readings, "");
  if (oneDevice) {
    project += commands
      .map((name, at) => `${name} = { address = ${100 + at}, access = 'write' }\n`)
      .join("");
  } else {
    project += device("Outputs", 2, commands, ", access = 'write'");
  }
  project += "[wires]\n";
  for (const wire of wires.split(",")) {
    const [sink, source] = wire.trim().split(" ");
    project += `"${oneDevice ? sink.replace("Outputs", "Sensors") : sink}" = "${source}"\n`;
  }
  return { ...files, "plantroom.toml": project };
}
