import { SourceFile, type Report } from '../../problems.js';

const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']/;
const DECLARATION_BYTES = 1024;
const [LINE_FEED, RETURN] = [0x0a, 0x0d];

/** Goes by what the first bytes show, then by an XML declaration, then by `given`. It never guesses a code page. */
export function decode(path: string, bytes: Buffer, given: string | undefined, report: Report): SourceFile | undefined {
  const named = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, DECLARATION_BYTES))?.[1] ?? given;
  const evident = evidentEncoding(bytes);
  // Tools often declare UTF-16 and then save UTF-8, and ASCII is a part of UTF-8.
  const isUtf8 = named === undefined || /^(utf-?16(le|be)?|unicode|ucs-2|(us-)?ascii)$/i.test(named);
  const encoding = evident ?? (isUtf8 ? 'UTF-8' : named);
  // The decoder drops one byte-order mark, but a tool that does not know them may have added another.
  const toFile = (text: string): SourceFile => new SourceFile(path, withLineFeeds(text.replace(/^\uFEFF+/, '')));

  const text = tryToDecode(bytes, encoding, true);
  if (text !== undefined) return toFile(text);

  const lossy = tryToDecode(bytes, encoding, false);
  const file = toFile(lossy ?? '');
  if (lossy === undefined) {
    report({
      code: 'BW_ENCODING',
      message: `The encoding '${encoding}' is not supported.\nSave the file as UTF-8.`,
      place: { file },
    });
    return undefined;
  }
  const advice =
    evident === undefined && /^\s*</.test(lossy)
      ? 'Save the file as UTF-8, or declare the encoding that it has, as in <?xml version="1.0" encoding="windows-1252"?>.'
      : 'Save the file with the UTF-8 encoding.';
  const place = { file, offset: Math.max(0, file.text.indexOf('\uFFFD')) };
  report({ code: 'BW_ENCODING', message: `The bytes here are not valid ${encoding}.\n${advice}`, place });
  return undefined;
}

/** From a byte-order mark, or from the zero bytes that a wide encoding gives to a first character in ASCII. */
function evidentEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (start.startsWith('efbbbf')) return 'UTF-8';
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) return 'UTF-32';
  if (/^(fffe|..00)/.test(start)) return 'UTF-16LE';
  if (/^(feff|00..)/.test(start)) return 'UTF-16BE';
  return undefined;
}

function tryToDecode(bytes: Buffer, encoding: string, fatal: boolean): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal });
    if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
    // Without `stream`, Node 20 reads windows-1252 as Latin-1 and loses characters such as the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** `replace` would hold on to some 60 bytes for each line end. */
function withLineFeeds(text: string): string {
  if (!text.includes('\r')) return text;
  const bytes = Buffer.from(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== RETURN) bytes[length++] = bytes[at]!;
    else if (bytes[at + 1] !== LINE_FEED) bytes[length++] = LINE_FEED;
  }
  return bytes.toString('utf8', 0, length);
}
