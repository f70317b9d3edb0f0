"""Short lessons: one idea, one live figure, one prediction."""

import streamlit as st

from pages.parts.common.compiling import compiled
from pages.parts.common.links import show_in_address
from pages.parts.common.shell import PAGES, page
from pages.parts.common.widgets import choice, choose, chosen
from pages.parts.learn.figures import FIGURES, NEEDED
from sopcc_core.teaching.lessons import read_lessons

# On a phone, what a button brings up lies out of sight. The count makes each such script a new one.
_SCROLL = (
    "<script>/* {count} */ "
    "document.querySelector('.st-key-{key}')?.scrollIntoView({{ block: 'nearest', behavior: 'smooth' }})</script>"
)


def go_to(place: str, key: str, value: object) -> None:
    choose(key, value)
    st.session_state.update({"lesson-place": place, "lesson-moves": st.session_state.get("lesson-moves", 0) + 1})


with page("Learn"):
    lessons = {f"{number}. {one.title}": one for number, one in enumerate(read_lessons(), 1)}
    titles = list(lessons)
    title = choice(st.pills, "Lesson", "lesson", titles[0], options=titles, required=True, label_visibility="collapsed")
    show_in_address("lesson", title)
    lesson, answered = lessons[title], chosen(f"answered-{title}", False)
    words, figure = st.columns([1, 2.05], gap="medium")
    with words:
        st.markdown(lesson.text)
        with st.container(border=True):
            question, options = f"**Predict.** {lesson.question}", list(lesson.options)
            guess = choice(st.radio, question, f"guess-{title}", None, options=options)
            st.button(
                "Run it",
                type="primary",
                disabled=guess is None,
                on_click=go_to,
                args=("answer", f"answered-{title}", True),
            )
    with figure:
        with st.container():
            target = FIGURES[lesson.topic](answered)
        with st.container(key="answer"):
            if answered:
                for step in NEEDED[lesson.topic]:
                    compiled(step)
                with st.spinner("Running the experiment."):
                    right, explanation = lesson.answer()
                verdict = (
                    "**You predicted it.**" if guess == right else f"**The answer: {right[0].lower()}{right[1:]}.**"
                )
                (st.success if guess == right else st.info)(f"{verdict} {explanation}")
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button(f"Open this on the {target.page} page", type="tertiary", icon=":material/open_in_full:"):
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
    if place := st.session_state.pop("lesson-place", None):
        st.html(_SCROLL.format(count=st.session_state["lesson-moves"], key=place), unsafe_allow_javascript=True)
