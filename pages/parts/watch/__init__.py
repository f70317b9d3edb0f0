"""The player, which other pages borrow too."""
