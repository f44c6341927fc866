from django.urls import path
from django.views.generic import TemplateView

from moderation.web import reports, statements

urlpatterns = [
    path("jobs/<id:offer_id>/report/", reports.report, name="report-offer"),
    path("jobs/reported/", TemplateView.as_view(template_name="jobs/reported.html"), name="reported"),
    path("dashboard/companies/<id:company_id>/decisions/", statements.statements, name="statements"),
    path("dashboard/decisions/<id:statement_id>/", statements.statement, name="statement"),
]
