from django.urls import path

from offers.exchange import feeds

urlpatterns = [
    path("feeds/jobs.rss", feeds.rss, name="rss"),
    path("feeds/indeed.xml", feeds.indeed, name="indeed-feed"),
    path("sitemap.xml", feeds.sitemap, name="sitemap"),
    path("sitemap-<int:number>.xml", feeds.sitemap_page, name="sitemap-page"),
    path("robots.txt", feeds.robots, name="robots"),
]
