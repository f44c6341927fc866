from django.urls import include, path

urlpatterns = [
    path("", include("offers.dialects.nijobs.urls")),
]
