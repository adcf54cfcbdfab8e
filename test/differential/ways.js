// The ways to run a scenario, which all have to come to the same.
//
// To cover a new quick path: if it needs a load of its own kind, add that here. If it sets in by itself, see that
// scenarios.js reaches it, and that application.js has a quirk for each thing that it takes for granted.
// The quick path of the rehearsal takes many beans and faulty configurations, which alike-beans.js has.
import { loadContext } from 'beanweave';

class Bystander {
  postProcessAfterInitialization() {}
}

/** `config` is an object that the test changes before each reload. */
export const WAYS = {
  'with every quick path': (config, options) => loadContext(config, options),
  // A recipe is never used beside a user's post-processor.
  'without recipes': (config, options) =>
    loadContext([config, { beans: { bystander: { class: Bystander } } }], options),
};

/** The flags of further processes, each of which runs the first way. */
export const PROCESSES = {
  'the closure engine': ['--disallow-code-generation-from-strings'],
};
