// The colours that only the scripts choose. The others come with the data, as `palette`.

export const COLOURS = {
  ink: "#1b2830",
  muted: "#5b6973",
  white: "#fff",
  grid: "#e6eaed",
  zeroLine: "#b9c2c9",
  cubeGrid: "#dde3e8",
  plainNetwork: "#8496a3",
  highlight: "#00a0e8aa",
  valve: "#009e73",
};
