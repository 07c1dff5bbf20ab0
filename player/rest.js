// A page's scene comes in two parts. The rest may arrive before its player is made, or after.
// It may come again, since an edit can change a later tab and leave the opening as it was.

export function deliverRest(data) {
  window.parsescopeRest = data;
  window.dispatchEvent(new Event("parsescope-rest"));
}

// The packed rest of the opening with this key, unless it is `known`. Once `signal` aborts, it never comes.
export function restOf(key, signal, known = null) {
  const over = new AbortController();
  signal.addEventListener("abort", () => over.abort(), over);
  return new Promise((resolve) => {
    const look = () => {
      const latest = window.parsescopeRest;
      if (latest?.key !== key || latest.rest === known) return;
      over.abort();
      resolve(latest.rest);
    };
    window.addEventListener("parsescope-rest", look, over);
    look();
  });
}
