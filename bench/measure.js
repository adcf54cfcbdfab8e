// Measures one subject in this process, and prints the figure: measure.js FOLDER MODULE FUNCTION OPTIONS
const [folder, module, name, options] = process.argv.slice(2);
const subjects = await import(`./subjects/${module}.js`);
console.log(JSON.stringify(await subjects[name]({ folder, ...JSON.parse(options) })));
