// Looking up sorted steps. Every lookup is a binary search, so any step costs the same.

export function countUpTo(entries, step, stepOf = (entry) => entry) {
  let low = 0;
  let high = entries.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (stepOf(entries[middle]) <= step) low = middle + 1;
    else high = middle;
  }
  return low;
}

const firstField = (entry) => entry[0];

// The entry in force at `step`, of entries that begin with their step.
export function entryAt(timeline, step) {
  return timeline[countUpTo(timeline, step, firstField) - 1];
}

// The nearest of `steps` after `step` (direction 1) or before it (-1).
export function neighbour(steps, step, direction) {
  return direction > 0 ? steps[countUpTo(steps, step)] : steps[countUpTo(steps, step - 1) - 1];
}
