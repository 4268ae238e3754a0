// The one call that Spoor makes. A package of types would be fetched for every user.

export default function picomatch(
  glob: string,
  options: { dot: boolean; windows: boolean },
): (path: string) => boolean;
