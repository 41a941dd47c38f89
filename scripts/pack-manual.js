// Turns docs/*.md into dist/manual.json, which the IDE's help pane reads.

import fs from "node:fs/promises";
import { Marked } from "marked";

/**
 * What stands under one heading.
 * @typedef {object} Section
 * @property {string} anchor
 * @property {string} heading
 * @property {string} html
 * @property {string} text
 * @property {string[]} words What is written as code in it, and the codes of diagnostics.
 */

/** @param {string} heading */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

/** @param {string} markdown */
const plainText = (markdown) =>
  markdown
    .replace(/\]\([^)]*\)/g, "]")
    .replace(/\| ---|[`*|#]/g, "")
    .replace(/\s+/g, " ")
    .trim();

/** @param {string} page The name of the page's file. */
function converterFor(page) {
  return new Marked({
    renderer: {
      link({ href, tokens }) {
        const text = this.parser.parseInline(tokens);
        if (href.startsWith("https://"))
          return `<a href="${href}" target="_blank" rel="noreferrer">${text}</a>`;
        const place = href.startsWith("#") ? page + href : href;
        // The sources and the examples are not in the IDE, so a link to those is left as its text.
        if (!/^[\w-]+\.md(#|$)/.test(place)) return text;
        return `<a href="#" data-place="${place}">${text}</a>`;
      },
      image: () => "",
    },
  });
}

/**
 * @param {string} page
 * @returns {Promise<Section[]>}
 */
async function sectionsOf(page) {
  const converter = converterFor(page);
  /** @type {import("marked").Token[][]} */
  const groups = [];
  for (const token of converter.lexer(await fs.readFile(`docs/${page}`, "utf8"))) {
    if (token.type === "heading" || groups.length === 0) groups.push([]);
    groups[groups.length - 1].push(token);
  }
  return groups.map((tokens) => {
    const heading = plainText(tokens[0].raw);
    /** @type {Set<string>} */
    const words = new Set();
    converter.walkTokens(tokens, (token) => {
      if (token.type !== "codespan") return;
      for (const word of token.text.match(/\w+/g) ?? []) words.add(word);
    });
    const text = plainText(tokens.map((token) => token.raw).join(" "));
    for (const code of text.match(/\b[EW]\d{4}\b/g) ?? []) words.add(code);
    return {
      anchor: anchorOf(heading),
      heading,
      // What scrolls sideways must be reachable by keyboard.
      html: converter.parser(tokens).replace(/<(pre|table)>/g, '<$1 tabindex="0">'),
      text,
      words: [...words],
    };
  });
}

export async function packManual() {
  const pages = [];
  for (const file of (await fs.readdir("docs")).filter((name) => name.endsWith(".md")).sort()) {
    pages.push({ file, sections: await sectionsOf(file) });
  }
  await fs.writeFile("dist/manual.json", JSON.stringify({ pages }));
}
