import { h } from '../../core/dom.js';
import { field } from '../../parts/basics.js';

/** The slider through a book's revisions. `go` gets { revision } or { at }, or neither for the live book. */
export function revisionControls(go) {
  let dragging = false;
  const slider = h('input', { type: 'range', class: 'slider', 'aria-label': 'Revision', oninput: goToSlider });
  const live = h('button', { type: 'button', onclick: () => go({}) }, 'Now');
  const time = h('input', { type: 'datetime-local', step: 1, onchange: goToTime });
  const stepper = (label, symbol, by) =>
    h('button', { type: 'button', 'aria-label': label, title: label, onclick: () => step(by) }, symbol);

  // The scale must not grow under the user's finger.
  slider.onpointerdown = () => dragging = true;
  slider.onpointerup = slider.onpointercancel = slider.onchange = slider.onblur = () => dragging = false;

  function goToSlider() {
    time.value = '';
    go(slider.value === slider.max ? {} : { revision: slider.value });
  }

  function goToTime() {
    if (time.value) {
      go({ at: new Date(`${time.value}Z`).toISOString() });
    }
  }

  function step(by) {
    slider.stepUp(by);
    goToSlider();
  }

  function show({ first, last, revision, isLive }) {
    live.setAttribute('aria-pressed', isLive);
    if (isLive && document.activeElement !== time) {
      time.value = '';
    }
    if (!dragging) {
      slider.min = first;
      slider.max = last;
      slider.value = revision;
    }
  }

  const element = h('div', { class: 'row revisions' },
    stepper('Previous revision', '‹', -1), slider, stepper('Next revision', '›', 1), live, field('Go to time', time));
  return { element, show };
}
