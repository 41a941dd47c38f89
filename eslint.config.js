import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "release", "target"] },
  js.configs.recommended,
  // The tests run in Node, and hand some functions to the page.
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
