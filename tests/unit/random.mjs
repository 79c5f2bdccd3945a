/** Numbers between 0 and 1, from the Lehmer generator of Park and Miller. */
export function generator(seed) {
  let value = seed;
  return () => {
    value = (value * 48271) % 2147483647;
    return value / 2147483647;
  };
}
