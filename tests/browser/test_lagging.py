"""A browser that is behind sends its widgets' old values again, and those are no edits."""

from playwright.sync_api import expect

KEEP_THE_NEXT_REQUEST = """() => {
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    const copy = message.slice();
    window.sendAgain = () => this.send(copy);
    WebSocket.prototype.send = send;
    return this.send(message);
  };
}"""
RANGE = "Longest drive between stations"


def type_and_keep_the_request(tab, label, value):
    tab.page.evaluate(KEEP_THE_NEXT_REQUEST)
    tab.type(label, value)


def send_it_again(tab):
    tab.page.evaluate("() => sendAgain()")
    tab.settle()


def select(tab, name):
    tab.site(name).click()
    expect(tab.box("Site")).to_have_value(name)
    tab.settle()


def test_old_values_do_not_take_an_undo_back(tab):
    type_and_keep_the_request(tab, RANGE, 50)
    tab.press("Undo")
    send_it_again(tab)
    expect(tab.box(RANGE)).to_have_value("45")
    expect(tab.button("Undo")).to_be_disabled()


def test_old_values_do_not_go_to_the_next_site(tab):
    select(tab, "Tai Po")
    type_and_keep_the_request(tab, "Capacity", 123)
    select(tab, "North")
    capacity = tab.box("Capacity").input_value()
    send_it_again(tab)
    expect(tab.box("Capacity")).to_have_value(capacity)
    expect(tab.box("Site")).to_have_value("North")


def test_a_box_keeps_the_keyboard_through_its_own_edits(tab):
    tab.type(RANGE, 50)
    tab.page.keyboard.press("ArrowUp")
    expect(tab.settle().box(RANGE)).to_have_value("51")
    expect(tab.box(RANGE)).to_be_focused()
