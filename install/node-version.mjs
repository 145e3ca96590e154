// Written so that a Node many years old can run it, and say what is wrong.
// Packages are loaded only when needed, synchronously, which takes `require` of ES modules.
if (Number.parseInt(process.versions.node, 10) < 20 || !process.features.require_module) {
  const needed = "Node 20.19, 22.12 or later";
  console.error(`Error: Edgewise needs ${needed}, and this is ${process.versions.node}: install it from nodejs.org.`);
  process.exit(1);
}
