from django.urls import include, path

urlpatterns = [
    path("", include("offers.dialects.nijobs.urls")),
    path("", include("offers.dialects.opentrain.urls")),
    path("", include("offers.dialects.ring.urls")),
    path("", include("offers.dialects.talent.urls")),
]
