"""EDG Explorer: cases, scenes, exports, the window and the command line."""
