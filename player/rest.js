// A page's scene comes in two parts. The rest may arrive before its player is made, or after.

export function deliverRest(data) {
  window.parsescopeRest = data;
  window.dispatchEvent(new Event("parsescope-rest"));
}

// The packed rest of the opening with this key. Once `signal` aborts, it never comes.
export function restOf(key, signal) {
  return new Promise((resolve) => {
    const look = () => window.parsescopeRest?.key === key && resolve(window.parsescopeRest.rest);
    window.addEventListener("parsescope-rest", look, { signal });
    look();
  });
}
