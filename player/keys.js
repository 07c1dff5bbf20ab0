// The keyboard. PageUp and PageDown are what a presenter's clicker sends.

const KEYS = {
  ArrowRight: (player) => player.stride(1),
  ArrowLeft: (player) => player.stride(-1),
  PageDown: (player) => player.stride(1),
  PageUp: (player) => player.stride(-1),
  ArrowDown: (player) => player.stride(1, "pop"),
  ArrowUp: (player) => player.stride(-1, "pop"),
  Home: (player) => player.jump(0),
  End: (player) => player.jump(player.log.end),
  " ": (player) => player.toggle(),
  Escape: (player) => player.select(null),
  n: (player) => player.runTo(player.controls.target.value, 1),
  p: (player) => player.runTo(player.controls.target.value, -1),
};

const TYPING = "textarea, input:not([type=range]), [contenteditable], [role=slider], [role=listbox]";

export function handleKey(player, event) {
  const target = event.composedPath()[0];
  if (event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key] || !player.node.isConnected) return;
  if (target.closest?.(TYPING)) return;
  if (target.closest?.("select") && ["ArrowUp", "ArrowDown", " "].includes(event.key)) return;
  if (event.key === " " && target.closest?.("button, summary") && !player.node.contains(target)) return;
  event.preventDefault();
  KEYS[event.key](player);
}
