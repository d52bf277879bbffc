import { render } from "preact";
import { isolate, keepForOffline } from "./isolation";
import { loadSolver } from "./solver/bindings";
import { toFault } from "./solver/types";
import { followAddress } from "./state/lab";
import { startPlayer } from "./state/player";
import { startTheme } from "./draw/theme";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/panels.css";
import { App } from "./ui/App";

async function start(root: HTMLElement): Promise<void> {
  if (await isolate()) return;
  startTheme();
  try {
    await loadSolver();
  } catch (thrown) {
    const advice = "It needs a browser with WebAssembly SIMD, and the page must be served over HTTP.";
    root.replaceChildren();
    render(
      <p class="loading" role="alert">{`The solver did not load: ${toFault(thrown).message}. ${advice}`}</p>,
      root,
    );
    return;
  }
  startPlayer();
  followAddress();
  addEventListener("popstate", followAddress);
  root.replaceChildren();
  render(<App />, root);
  void keepForOffline();
}

void start(document.getElementById("lab") ?? document.body);
