import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv*/", "dist/"] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Page and user text must stay text: build nodes, and set textContent.",
        })),
      ],
    },
  },
  {
    files: ["extension/**/*.js", "tests/**/*.js"],
    languageOptions: { globals: { ...globals.browser, chrome: "readonly" } },
  },
  { files: ["companion/**/*.js"], languageOptions: { globals: globals.browser } },
];
