def test_chromium_loads_the_extension_with_no_warning(browser):
    def described():
        found = page.evaluate("chrome.developerPrivate.getExtensionsInfo()")
        return next((each for each in found if each["name"] == "Readlight" and each["state"] == "ENABLED"), None)

    page = browser.open("chrome://extensions")
    # Only in developer mode does it keep the warnings of a load.
    page.evaluate("chrome.developerPrivate.updateProfileConfiguration({inDeveloperMode: true})")
    page.evaluate("(id) => chrome.developerPrivate.reload(id, {failQuietly: true})", described()["id"])
    loaded = browser.wait_for(described)
    assert [*loaded["installWarnings"], *loaded["manifestErrors"], *loaded["runtimeWarnings"]] == []
