"""Short lessons. Each has one idea, one live figure and one prediction."""

import streamlit as st

from pages.parts.common.compiling import compiled
from pages.parts.common.links import show_in_address
from pages.parts.common.widgets import choice, choices, choose, chosen
from pages.parts.frame.shell import PAGES, page
from pages.parts.learn.figures import FIGURES, NEEDED
from sopcc_core.teaching.lessons import Lesson, read_lessons

# On a phone, what a button brings up lies out of sight. The count makes each such script a new one.
_SCROLL = (
    "<script>/* {count} */ "
    "document.querySelector('.st-key-{key}')?.scrollIntoView({{ block: 'nearest', behavior: 'smooth' }})</script>"
)


def go_to(place: str, key: str, value: object) -> None:
    choose(key, value)
    st.session_state.update({"lesson-place": place, "lesson-moves": st.session_state.get("lesson-moves", 0) + 1})


def follow_renumbering(titles: list[str]) -> None:
    """Update the lesson numbers in a link and in the kept answers, since a lesson's number can change."""
    numbered = {title.partition(". ")[2]: title for title in titles}

    def renumbered(title: str) -> str:
        return title if title in titles else numbered.get(title.partition(". ")[2], title)

    if "lesson" in choices():
        choose("lesson", renumbered(chosen("lesson", "")))
    for key in [key for key in choices() if key.startswith(("guess-", "answered-"))]:
        kind, _, title = key.partition("-")
        choose(f"{kind}-{renumbered(title)}", choices().pop(key))


def forget_answer(title: str) -> None:
    choices().update({f"guess-{title}": None, f"answered-{title}": False})


def ask(title: str, lesson: Lesson) -> str | None:
    """Show the question. Return the prediction once it has been run; it cannot be changed then."""
    key, options = f"guess-{title}", list(lesson.options)
    with st.container(border=True):
        if chosen(f"answered-{title}", False) and (guess := chosen(key, None, options)):
            st.markdown(f"{lesson.question}  \nYour prediction: *{guess}*.")
            st.button("Ask again", type="tertiary", icon=":material/refresh:", on_click=forget_answer, args=(title,))
            return guess
        choose(f"answered-{title}", False)
        guess = choice(st.radio, f"**Predict.** {lesson.question}", key, None, options=options)
        run = ("answer", f"answered-{title}", True)
        st.button("Run it", type="primary", disabled=guess is None, on_click=go_to, args=run)
    return None


def show_answer(lesson: Lesson, guess: str) -> None:
    for step in NEEDED[lesson.topic]:
        compiled(step)
    with st.spinner("Running the experiment."):
        right, explanation = lesson.answer()
    verdict = "**You predicted it.**" if guess == right else f"**The answer was “{right}”.**"
    (st.success if guess == right else st.info)(f"{verdict} {explanation}")


with page("Learn"):
    lessons = {f"{number}. {one.title}": one for number, one in enumerate(read_lessons(), 1)}
    titles = list(lessons)
    follow_renumbering(titles)
    words, figure = st.columns([1, 2.25], gap="medium")
    with words:
        title = choice(st.selectbox, "Lesson", "lesson", titles[0], options=titles, label_visibility="collapsed")
        show_in_address("lesson", title)
        lesson = lessons[title]
        st.markdown(lesson.text)
        guess = ask(title, lesson)
        answer = st.container(key="answer")
    with figure:
        with st.container():
            target = FIGURES[lesson.topic](guess is not None)
        with st.container(horizontal=True, vertical_alignment="center"):
            if target and st.button(target.label, type="tertiary", icon=":material/open_in_full:"):
                target.open()
                st.switch_page(PAGES[target.page][0])
            st.space("stretch")
            for following in titles[titles.index(title) + 1 :][:1]:
                st.button(
                    "Next lesson",
                    icon=":material/arrow_forward:",
                    on_click=go_to,
                    args=("navigation", "lesson", following),
                )
    if guess is not None:
        with answer:
            show_answer(lesson, guess)
    if place := st.session_state.pop("lesson-place", None):
        st.html(_SCROLL.format(count=st.session_state["lesson-moves"], key=place), unsafe_allow_javascript=True)
