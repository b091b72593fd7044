import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  // The page joins its scripts, so they share one scope; each names what it takes from the others.
  { files: ["src/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
