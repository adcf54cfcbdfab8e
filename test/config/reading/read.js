import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import t from 'tap';
import { readDocument } from '../../../dist/config/reading/read-document.js';
import { FEATURES } from '../../../dist/features.js';
import { configError, inReadingOrder, toProblem } from '../../../dist/problems.js';

export const folder = mkdtempSync(join(tmpdir(), 'beanweave-reading-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

export const SPRING = 'http://www.springframework.org/schema/';
const PREFIXES = ['aop', 'c', 'context', 'mvc', 'p', 'tx', 'util'].map(
  (prefix) => `xmlns:${prefix}="${SPRING}${prefix}"`,
);

/** The content starts on line 2. */
export const beans = (content, attributes = '') =>
  `<beans xmlns="${SPRING}beans" ${PREFIXES.join(' ')} ${attributes}>\n${content}\n</beans>`;

export const xmlValue = (value) => beans(`<bean id="a" class="A"><property name="x">${value}</property></bean>`);
export const yamlValue = (value) => `beans:\n  a:\n    class: A\n    properties:\n      x: ${value}\n`;

export function readPath(path) {
  const findings = [];
  return { ...readDocument(path, FEATURES, (finding) => findings.push(finding)), findings };
}

export function read(content, name = String(content).startsWith('<') ? 'aop.xml' : 'aop.yaml') {
  writeFileSync(join(folder, name), content);
  return readPath(join(folder, name));
}

export function documentOf(content, name) {
  const { document, findings } = read(content, name);
  if (findings.length > 0) throw configError(findings);
  return document;
}

export const valueOf = (content) => documentOf(content).beans.a.properties.x;

export const messageOf = ({ findings }) => configError(findings).message.replaceAll(folder + sep, '');

/** Each problem as `CODE line:column message`, with ` / ` for the line breaks of the message. */
export function problemsOf(content, name) {
  return inReadingOrder(read(content, name).findings)
    .map(toProblem)
    .map(({ code, line, column, message }) =>
      [code, line && `${line}:${column}`, message.replaceAll(folder + sep, '').replaceAll('\n', ' / ')]
        .filter(Boolean)
        .join(' '),
    );
}

/** A test of rows, each a text and then all of its problems. */
export function refuses(title, toFile, rows) {
  t.test(title, async (t) => {
    for (const [text, ...problems] of rows) t.strictSame(problemsOf(toFile(text)), problems, JSON.stringify(text));
  });
}

export const times = (length, item) => Array.from({ length }, (_, index) => item(index));
