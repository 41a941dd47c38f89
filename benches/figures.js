import fs from "node:fs";

export const percentile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1];

export const median = (samples) => percentile(samples, 0.5);

export function report(what, figure, unit = "") {
  console.log(`${what}: ${figure.toFixed?.(1) ?? figure} ${unit}`);
}

// In MB.
export function peakMemory(agent) {
  const status = fs.readFileSync(`/proc/${agent.pid()}/status`, "utf8");
  return status.match(/VmHWM:\s*(\d+)/)[1] / 1024;
}

export const lateness = (agent) =>
  agent
    .run("status")
    .match(/^lateness.*$/gm)
    .join(", ");
