from playwright.sync_api import expect


def test_from_the_capacity_warning_to_a_budget_and_its_curve(tab):
    tab.open_example("Coquimbo")
    expect(tab.headline).to_contain_text("of demand at once")
    tab.press("Plan with shared capacity")
    expect(tab.headline).to_contain_text("US$ 3,258,000")
    expect(tab.headline).not_to_contain_text("at once")
    tab.see("Who is served where")
    tab.page.get_by_text("Share capacity", exact=True).click()
    tab.settle()

    tab.type("Budget", 800_000)
    expect(tab.headline).to_contain_text("Proved best for the budget")
    tab.see("Methods I to IV do not apply")
    expect(tab.map.locator('[data-symbol="District left short"]').first).to_be_visible()

    tab.go("What if")
    tab.pick("Budget")
    points = tab.page.locator('.st-key-curve_chart [aria-roledescription="point"]')
    expect(points).to_have_count(10)
    points.last.click()
    tab.see("12 stations for US$ 2,454,000, meeting 100% of demand")
    tab.page.mouse.move(0, 0)  # or the point's tooltip covers the button
    tab.press("Use this budget")

    tab.pick("Why this site?")
    expect(tab.page.get_by_role("cell", name="lost", exact=True)).to_have_count(12)
