// Long names where there is room for only a few words.

const SHORT = 18;

/**
 * Drops the first words of a long name that others begin with too, since its end tells them apart.
 * @param {string} name @param {string[]} others @returns {string}
 */
export function distinguished(name, others) {
  if (name.length <= SHORT) return name;
  const words = name.split(" ");
  const isShared = (count) => {
    const start = `${words.slice(0, count).join(" ")} `;
    return others.some((other) => other !== name && other.startsWith(start));
  };
  const rest = (count) => words.slice(count).join(" ");
  const isAmbiguous = (count) =>
    others.some((other) => other !== name && other.endsWith(` ${rest(count)}`));
  let dropped = 0;
  while (rest(dropped).length > SHORT - 4 && isShared(dropped + 1) && !isAmbiguous(dropped + 1))
    dropped += 1;
  return dropped && rest(dropped) ? `… ${rest(dropped)}` : name;
}
