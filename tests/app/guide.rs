//! The user guide in the application.

use kilnbook::text::Lang;

use crate::support::TestApp;

#[tokio::test]
async fn the_guide_opens_from_the_menu_in_each_language_with_its_pictures() {
    let app = TestApp::start().await;
    let mut outlines = Vec::new();
    for (lang, limit) in [(Lang::Ru, "рассеивания"), (Lang::En, "dispersion")] {
        let client = app.client(&app.admin).await.speaking(lang);
        let guide = client.open(&client.open("/").await.attr(".user a[href='/guide']", "href")).await;
        guide.assert_text("article li", limit);
        assert_eq!(guide.count("h1"), 1);
        assert_eq!(guide.texts("#contents a"), guide.texts("article h2"));
        assert!(guide.attrs("#contents a", "href").iter().all(|anchor| guide.has(anchor)));
        for picture in guide.attrs("article img", "src") {
            assert!(picture.contains(&format!("/{}/", lang.code())), "{picture}");
            assert!(client.open(&picture).await.bytes.starts_with(b"\x89PNG"), "{picture}");
        }
        outlines.push((guide.count("article h2"), guide.count("article img")));
        client.get("/guide/images/en/none.png").await.expect(404);
    }
    assert!(outlines[0] == outlines[1] && outlines[0].1 >= 5, "{outlines:?}");
}
