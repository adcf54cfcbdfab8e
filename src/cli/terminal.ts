const { stdout, stderr } = process;
const writeOut = stdout.write.bind(stdout);

// A reader such as `head` may leave before the end.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const STYLES = { bold: [1, 22], dim: [2, 22], red: [31, 39], green: [32, 39], yellow: [33, 39] } as const;

export type Paint = (style: keyof typeof STYLES, text: string) => string;

function painterFor(stream: NodeJS.WriteStream): Paint {
  const isOn = stream.isTTY && process.env.NO_COLOR === undefined && process.env.TERM !== 'dumb';
  return (style, text) => (isOn ? `\x1b[${STYLES[style][0]}m${text}\x1b[${STYLES[style][1]}m` : text);
}

export const paintOut = painterFor(stdout);
export const paintError = painterFor(stderr);

export function print(text: string): void {
  writeOut(text.endsWith('\n') ? text : `${text}\n`);
}

export function printError(text: string): void {
  stderr.write(`${text}\n`);
}

/** What the user's modules print when they are imported must not get into JSON, a graph or a declaration. */
export function divertOtherOutput(): void {
  stdout.write = stderr.write.bind(stderr);
}

export async function flushed(): Promise<void> {
  await Promise.all([new Promise((done) => writeOut('', done)), new Promise((done) => stderr.write('', done))]);
}
