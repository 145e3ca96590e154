// Written so that a Node many years old can run it, and say what is wrong.

/**
 * A one-line remedy if this version of Node is too old.
 * @param {string} version
 * @returns {string | undefined}
 */
export function nodeVersionProblem(version) {
  const [major, minor] = version.split(".").map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return undefined;
  return `Edgewise needs Node 20.19 or later, and this is ${version}: install it from nodejs.org.`;
}

const problem = nodeVersionProblem(process.versions.node);
if (problem) {
  console.error(`Error: ${problem}`);
  process.exit(1);
}
