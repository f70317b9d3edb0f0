// "Which is next?": what the student has answered, by place on the timeline.
import { gradeOf } from "./sheet.js";

export class Quiz {
  // The answer at `shownPlace` is on the screen already, so it is no question any more.
  constructor(shownPlace) {
    this.answers = new Map([[shownPlace, null]]);
  }

  isOpen(place) {
    return !this.answers.has(place);
  }

  // A pick of null shows the answer without a guess.
  answer(place, sheet, pick) {
    this.answers.set(place, pick === null ? null : { pick, isRight: gradeOf(sheet, pick) !== "wrong" });
  }

  pickAt(place) {
    return this.answers.get(place)?.pick;
  }

  get tally() {
    const guesses = [...this.answers.values()].filter(Boolean);
    return guesses.length
      ? `${guesses.filter(({ isRight }) => isRight).length} of ${guesses.length} right`
      : (this.notice ?? "");
  }
}
