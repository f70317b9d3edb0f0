"""What every page is wrapped in. It knows all the pages' work, so no other part imports it."""
