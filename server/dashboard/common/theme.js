// Light or dark: the system's choice, until the user makes one.

const STORED = "oarp.theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function apply() {
  const theme = localStorage.getItem(STORED) ?? (systemIsDark.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
  dispatchEvent(new Event("themechange"));
}

export function followTheme(button) {
  button.addEventListener("click", () => {
    const isDark = document.documentElement.dataset.theme === "dark";
    localStorage.setItem(STORED, isDark ? "light" : "dark");
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
}

export const ROBOT_COLOURS = 8;

export const robotColour = (robot) => `robot-${robot % ROBOT_COLOURS}`;

/** Returns a function from a colour's name in theme.css to its present value. */
export function palette() {
  const style = getComputedStyle(document.documentElement);
  return (name) => style.getPropertyValue(`--${name}`);
}
