"""Forms parse. The view hands their values to an action, and its refusal back to them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from companies import limits, logos
from companies.formfields import LinesField, NewPasswordField, ParagraphsField
from companies.models import Company, Role, Scope
from companies.refusals import Invalid, NotFound, Refusal


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    if not isinstance(refusal, Invalid):
        form.add_error(None, str(refusal))
        return
    for name, errors in refusal.errors.items():
        if name in form.fields:
            form.add_error(name, forms.ValidationError(errors))
        else:
            form.add_error(None, str(Invalid({name: errors})))


class ActionForm(forms.Form):
    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """A refusal inside the block becomes this form's errors, so the page comes back with all that was typed."""
        try:
            yield
        except NotFound:
            raise
        except Refusal as refusal:
            self.refuse(refusal)

    def refuse(self, refusal: Refusal) -> None:
        show_refusal(self, refusal)


class ApplicationForm(ActionForm):
    company_name = forms.CharField(label=_("Company name"), max_length=limits.NAME)
    email = forms.EmailField(label=_("Your work email"), max_length=254)
    password = NewPasswordField()
    motivation = ParagraphsField(
        label=_("About your company"),
        required=True,
        help_text=_("What it does, where to find it on the web, and whom you want to hire."),
    )


class JoinForm(ActionForm):
    password = NewPasswordField()


class InvitationForm(ActionForm):
    email = forms.EmailField(label=_("Email"), max_length=254)
    role = forms.ChoiceField(label=_("Role"), choices=Role, initial=Role.MEMBER)


class TokenForm(ActionForm):
    name = forms.CharField(label=_("Name"), max_length=limits.NAME, help_text=_("What will use it?"))
    scopes = forms.MultipleChoiceField(
        label=_("Scopes"),
        choices=[(Scope.READ, _("Read offers (jobs:read)")), (Scope.WRITE, _("Change offers (jobs:write)"))],
        initial=Scope.values,
        widget=forms.CheckboxSelectMultiple,
    )


class LogoField(forms.FileField):
    def __init__(self) -> None:
        widget = forms.FileInput({"accept": "image/png,image/jpeg"})
        super().__init__(
            label=_("Logo"), required=False, widget=widget, help_text=_("A PNG or JPEG image of up to 10 MB.")
        )


class ProfileForm(ActionForm):
    # Each field carries the value it was shown with, so that saving does not undo a colleague's change to another.
    name = forms.CharField(label=_("Name"), max_length=limits.NAME, show_hidden_initial=True)
    bio = ParagraphsField(6, label=_("About the company"), show_hidden_initial=True)
    contacts = LinesField(label=_("Contacts"), show_hidden_initial=True)
    logo = LogoField()
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    def __init__(self, company: Company, data: Any, files: Any) -> None:
        contacts = LinesField().prepare_value(company.contacts)
        super().__init__(data, files, initial={"name": company.name, "bio": company.bio, "contacts": contacts})
        if not (company.logo_digest or company.logo_url):
            del self.fields["remove_logo"]

    def changes(self) -> dict[str, Any]:
        changes = {name: self.cleaned_data[name] for name in self.changed_data}
        if changes.pop("remove_logo", False):
            changes = {"logo": None, "logo_url": ""} | changes
        if changes.get("logo"):
            changes["logo"] = logos.reencode(changes["logo"])
        return changes
