"""Short lessons: one idea, one live figure, one prediction."""

import streamlit as st

from pages.parts.lesson_figures import FIGURES
from pages.parts.shell import PAGES, page
from sopcc_core.teaching.lessons import read_lessons

with page("Learn"):
    st.session_state.update({"link": None, "lab-link": None})  # so that a lesson's link works a second time
    lessons = {f"{number}. {one.title}": one for number, one in enumerate(read_lessons(), 1)}
    titles = list(lessons)
    title = st.pills(
        "Lesson",
        titles,
        default=titles[0],
        required=True,
        key="lesson",
        bind="query-params",
        label_visibility="collapsed",
    )
    lesson = lessons[title]
    words, figure = st.columns([1, 2.05], gap="medium")
    with words:
        st.markdown(lesson.text)
        with st.container(border=True):
            guess = st.radio(
                f"**Predict.** {lesson.question}",
                list(lesson.options),
                None,
                key=f"guess-{title}",
                persist_state="session",
            )
            answered = st.session_state.setdefault("answered", set())
            st.button("Run it", type="primary", disabled=guess is None, on_click=answered.add, args=(title,))
    with figure:
        with st.container():
            target, query = FIGURES[lesson.topic]()
        with st.container():
            if title in answered:
                with st.spinner("Running the experiment. The first time, it is compiled too."):
                    right, explanation = lesson.answer()
                verdict = (
                    "**You predicted it.**" if guess == right else f"**The answer: {right[0].lower()}{right[1:]}.**"
                )
                (st.success if guess == right else st.info)(f"{verdict} {explanation}")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(
                PAGES[target][0],
                label=f"Open this on the {target} page",
                icon=":material/open_in_full:",
                query_params=query,
            )
            st.space("stretch")
            for following in titles[titles.index(title) + 1 :][:1]:
                st.button(
                    "Next lesson",
                    icon=":material/arrow_forward:",
                    on_click=st.session_state.update,
                    kwargs={"lesson": following},
                )
