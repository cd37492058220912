import js from "@eslint/js";
import globals from "globals";

const MARKUP_SINKS = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];

export default [
  js.configs.recommended,
  {
    files: ["server/dashboard/**/*.js"],
    languageOptions: { ecmaVersion: 2025, globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "max-lines-per-function": ["error", 50],
      "no-console": "error",
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...MARKUP_SINKS.map((property) => ({ property, message: "Users' text must stay text." })),
      ],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["examples/**/*.mjs", "tests/**/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: globals.node },
  },
];
