"""The commands of Excel's ribbon and of Calc's menu, each written once.

A command in `commands` talks to the user through a `Dialogue`. `session` runs it in a thread, and
hands each of its requests to the host as a short list of texts. So the VBA and the UNO code only
collect the choices and show the answers.
"""
