"""The screens of a crew study."""
