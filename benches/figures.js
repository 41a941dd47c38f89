export const percentile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1];

export const median = (samples) => percentile(samples, 0.5);

export function report(what, figure, unit = "") {
  console.log(`${what}: ${figure.toFixed?.(1) ?? figure} ${unit}`);
}
