// The entry point for Streamlit, which calls it again on every rerun of the page.
import { Player } from "./player.js";

// Fill the window below what stands above the player, or all of it if that leaves too little.
function fillWindow(node, page, signal) {
  const fit = () => {
    const left = innerHeight - (node.getBoundingClientRect().top - page.getBoundingClientRect().top);
    node.style.height = `${Math.floor(left < 460 ? innerHeight : left) - 12}px`;
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  observer.observe(page);
  signal.addEventListener("abort", () => observer.disconnect());
  window.addEventListener("resize", fit, { signal });
  fit();
}

export default function mount({ parentElement: parent, data }) {
  if (parent.sceneKey !== data.key) {
    const tab = data.tab ?? parent.player?.stage.tab.title;
    parent.player?.close();
    parent.player = new Player(parent, JSON.parse(data.scene), { step: data.step, tab });
    parent.sceneKey = data.key;
    const page = document.querySelector('[data-testid="stMainBlockContainer"]') ?? document.body;
    fillWindow(parent.player.node, page, parent.player.closing.signal);
  }
  return () => {
    parent.player.close();
    parent.sceneKey = null;
  };
}
