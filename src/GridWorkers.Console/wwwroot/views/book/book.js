import { eventsUrl, get, unlessRefused } from '../../core/api.js';
import { h, patch } from '../../core/dom.js';
import { bookName } from '../../core/format.js';
import { card, notice } from '../../parts/basics.js';
import { hasNoSnapshot, toneOf } from '../../parts/book-state.js';
import { bookPanels } from './panels.js';
import { keyOf, productToShow } from './products.js';
import { revisionControls } from './revisions.js';
import { bookHeading, revisionFacts } from './summary.js';

export function bookView(page, exchange, deliveryArea) {
  const names = { exchange, deliveryArea };
  const headingPlace = h('div', { class: 'stack' }, bookHeading(names, null, true));
  const factPlace = h('div');
  const controls = revisionControls(({ revision, at }) =>
    page.change({ revision, at, period: page.parameters.period ?? shownPeriod }));
  const panels = bookPanels(page.change, page.signal);
  const body = h('div', { class: 'stack', hidden: true }, card(factPlace, controls.element), panels.element);
  const getBook = remembering('books/-/-', { exchange, area: deliveryArea });
  const getDepth = remembering('books/-/-/depth', { exchange, area: deliveryArea });
  let shownPeriod;

  async function load() {
    const asked = page.parameters;
    const isLive = !asked.revision && !asked.at;
    page.follow(isLive ? eventsUrl({ book: bookName(names) }) : null);

    const state = (await get('books')).find(each => each.exchange === exchange && each.deliveryArea === deliveryArea);
    page.setTitle(bookName(names), isLive && state ? toneOf(state) : 'plain');
    if (state && hasNoSnapshot(state)) {
      patch(headingPlace, bookHeading(names, state, true), notice('warn', 'This book waits for its first snapshot.'));
      return;
    }

    // An update that changes no bucket moves the book on, but not its revision.
    const version = isLive && (state ? [state.revision, state.snapshotTime, state.sequence, state.status] : Date.now());
    const moment = { revision: asked.revision, at: asked.at };
    // A book too large to be sent whole can still be shown for one asset.
    const book = await unlessRefused(getBook(moment, version), refusal =>
      asked.asset ? getBook({ ...moment, asset: asked.asset }, version) : Promise.reject(refusal));
    const product = productToShow(book, asked.period ?? shownPeriod);
    const { deliveryStart, deliveryEnd } = product ?? {};
    const depth = product ? await getDepth({ deliveryStart, deliveryEnd, ...moment }, version) : { buy: [], sell: [] };
    page.signal.throwIfAborted();

    const last = Math.max(book.lastRevision, state?.revision ?? 0);
    shownPeriod = product && keyOf(product);
    body.hidden = false;
    patch(headingPlace, bookHeading(names, state, isLive));
    patch(factPlace, revisionFacts(book, last, isLive ? state?.ageSeconds : null));
    panels.show({ book, product, depth, assetId: asked.asset, isLive });
    // Where the user has slid on meanwhile, the slider stays with them.
    if (asked === page.parameters) {
      controls.show({ first: book.firstRevision, last, revision: book.revision, isLive });
    }
  }
  return { content: [headingPlace, body], load, intervalMs: 5000 };
}

/** Asks again only for other parameters or another version, since a book is dear to rebuild. */
function remembering(path, names) {
  let last = {};
  return async (parameters, version) => {
    const key = JSON.stringify([parameters, version]);
    if (key !== last.key) {
      last = { key, answer: await get(path, { ...names, ...parameters }) };
    }
    return last.answer;
  };
}
