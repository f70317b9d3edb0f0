"""The search for fixed routes under the chance constraint. One route is a team of one."""
