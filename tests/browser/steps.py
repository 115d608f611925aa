"""What a user does on a page, found by the words that the page shows."""

import re


def follow(page, *names):
    for name in names:
        page.get_by_role("main").get_by_role("link", name=name).first.click()


def press(page, name="Save"):
    page.get_by_role("button", name=name, exact=True).click()


def task(page, name):
    if not page.get_by_role("navigation", name="Tasks").count():
        follow(page, "Inputs")
    page.get_by_role("navigation", name="Tasks").get_by_role("link", name=name).click()


def fill(part, values, page=None):
    """By label. A quantity is a number and its units; a choice is its text; True ticks; None unfolds.

    `part` is the page, or else a part of the `page`.
    """
    page = page or part
    for label, value in values.items():
        if value is None:
            page.locator("summary", has_text=label).click()
            continue
        named = page.locator(":scope > label, :scope > legend", has_text=re.compile(rf"^\s*{re.escape(label)}"))
        field = part.locator(".field:visible", has=named).first
        field.wait_for()
        if value is True:
            field.get_by_role("checkbox").check()
        elif isinstance(value, list):
            for each in value:
                field.get_by_label(each).check()
        elif field.get_by_role("radio").count():
            field.get_by_label(value).check()
        elif not field.locator("input, textarea").count():
            field.locator("select").select_option(label=value)
        else:
            number, *units = value if isinstance(value, tuple) else [value]
            field.locator("input, textarea").fill(number)
            if units:
                field.locator("select").select_option("/".join(units))


def add(page, link, values, button="Save"):
    follow(page, link)
    fill(page, values)
    press(page, button)


def start(page, answers, first_day, more=None):
    follow(page, "Start a project", *answers)
    fill(page, {"Project name": "Trial", "Start date": first_day, "First day": first_day, "Length": "7"})
    fill(page, more or {})
    press(page, "Start the project")


def cell(page, label):
    return page.get_by_role("textbox", name=label, exact=True)


def paste(page, label, lines):
    """A block, as a spreadsheet puts it on the clipboard."""
    cell(page, label).evaluate(
        """(input, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        "".join("\t".join(line) + "\r\n" for line in lines),
    )


def said(page):
    """The message at the top of the page."""
    return page.locator("main .content > .notice").first
