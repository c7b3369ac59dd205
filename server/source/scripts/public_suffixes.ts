import {
  edgeChild,
  edgeLength,
  edgeStart,
  exceptionsRoot,
  labelText,
  nodeFlags,
  rulesRoot,
} from 'tldts/dist/cjs/src/data/trie';

let rules: Record<string, number> | undefined;

/** tldts looks suffixes up but does not list them, so this walks its trie. */
function listRules(): Record<string, number> {
  let offset = 0;
  const labels = Array.from(edgeLength, (length) => labelText.slice(offset, (offset += length)));
  const listed: Record<string, number> = {};
  const visit = (node: number, suffix: string, mark: string): void => {
    // A suffix of one label needs no rule: that is the list's default.
    if (nodeFlags[node] !== 0 && suffix.includes('.')) listed[mark + suffix] = 1;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      visit(edgeChild[edge], suffix ? `${labels[edge]}.${suffix}` : labels[edge], mark);
    }
  };
  visit(rulesRoot, '', '');
  visit(exceptionsRoot, '', '!');
  return listed;
}

/** The rules of the public suffix list as keys, spelled as the list does: `co.uk`, `*.ck`, `!www.ck`. */
export function publicSuffixRules(): Record<string, number> {
  return (rules ??= listRules());
}
