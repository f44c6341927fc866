"""Applying for a company account, and the admins' decision."""

from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from companies import audit, mail
from companies.actions.accounts import PasswordRules, hash_new_password, insert_user
from companies.actions.members import set_member
from companies.actor import Actor
from companies.models import Application, Company, Role, User
from companies.models.accounts import normal_email
from companies.refusals import AlreadyReviewed, EmailTaken, Invalid, NotFound
from companies.validators import checked_reason, validate


def apply_for_account(
    actor: Actor, email: str, password: str, company_name: str, motivation: str, password_rules: PasswordRules = None
) -> Application:
    application = Application(email=normal_email(email), company_name=company_name, motivation=motivation)
    validate(application)
    if User.objects.filter(email=application.email).exists():
        raise Invalid.field("email", EmailTaken.message, EmailTaken.code)
    application.password = hash_new_password(password, application.email, password_rules)
    names = {"company": application.company_name}
    try:
        with transaction.atomic():
            application.save(force_insert=True)
            audit.entry(actor, "apply", application).save()
            subject = _("We have your application for %(company)s") % names
            mail.queue([application.email], subject, "application_received", application=application)
            link = mail.absolute_url(reverse("admin:companies_application_change", args=[application.pk]))
            subject = _("%(company)s applied for an account") % names
            mail.queue([mail.contact_address()], subject, "application_to_review", application=application, link=link)
    except IntegrityError:
        message = _("An application from this address is already waiting for review.")
        raise Invalid.field("email", message, "already_applied") from None
    return application


@transaction.atomic
def approve_application(actor: Actor, application_id: str, reason: str = "") -> Application:
    """Make the company, and its first admin with the password that they applied with."""
    application = _lock_pending(actor, application_id)
    user = insert_user(actor, application.email, application.password)
    company = application.company = Company.objects.create(name=application.company_name)
    audit.entry(actor, "create", company, company_id=company.pk).save()
    set_member(actor, company.pk, user, Role.ADMIN)
    subject = _("Your account for %(company)s is ready")
    _decide(actor, application, Application.State.APPROVED, "approve", subject, checked_reason(reason, required=False))
    return application


@transaction.atomic
def reject_application(actor: Actor, application_id: str, reason: str) -> Application:
    application = _lock_pending(actor, application_id)
    application.reject_reason = checked_reason(reason, required=True)
    subject = _("Your application for %(company)s was not approved")
    _decide(actor, application, Application.State.REJECTED, "reject", subject, application.reject_reason)
    return application


def _lock_pending(actor: Actor, application_id: str) -> Application:
    actor.require_platform_admin()
    application = Application.objects.select_for_update().filter(pk=application_id).first()
    if application is None:
        raise NotFound
    if application.state != Application.State.PENDING:
        raise AlreadyReviewed
    return application


def _decide(actor: Actor, application: Application, state: str, action: str, subject: str, reason: str) -> None:
    application.state, application.decided_at, application.password = state, timezone.now(), ""
    application.save()
    audit.entry(actor, action, application, company_id=application.company_id or "", reason=reason).save()
    subject %= {"company": application.company_name}
    mail.queue([application.email], subject, f"application_{state}", application=application, reason=reason)
