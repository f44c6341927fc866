"""What an author is told about each category. They are here, not with the rules, so that `makemessages` finds them."""


def gettext_noop(text: str) -> str:
    """Django's own would need its settings, and this package runs without them. The board translates the text."""
    return text


EXPLANATIONS = {
    "upfront_payment": gettext_noop(
        "A posting may not ask applicants to pay or buy anything in order to apply, train or start work."
    ),
    "money_mule": gettext_noop(
        "A job may not pass money, cheques, gift cards or parcels through the worker's own account or home."
    ),
    "sensitive_data": gettext_noop(
        "A posting may not ask applicants for card or bank details, passwords or a Social Security number."
    ),
    "task_scam": gettext_noop(
        "A job may not make workers put in their own money to get tasks or to collect what they earned."
    ),
    "pyramid": gettext_noop(
        "A posting may not offer a scheme whose members buy in and earn by signing up more members."
    ),
    "discrimination": gettext_noop(
        "A posting may not choose people by sex, age, race, origin, religion, disability, pregnancy, family status or "
        "orientation unless it states a genuine occupational requirement."
    ),
    "illegal_work": gettext_noop(
        "A posting may not offer fraudulent, criminal or undeclared work, or hold on to a worker's documents."
    ),
    "unrealistic_earnings": gettext_noop("The posting seems to promise large or guaranteed income for little work."),
    "off_platform": gettext_noop("The posting seems to hire only through a chat app."),
    "coded_preference": gettext_noop(
        "The posting seems to hint at a preference by age, origin, family status or looks."
    ),
    "not_a_job": gettext_noop(
        "The posting seems to be an advert, a franchise, a collection of CVs or a request for work, and not a job."
    ),
    "adult": gettext_noop("The posting seems to offer sexual work."),
    "abusive": gettext_noop("The posting seems to swear or to insult people."),
    "scam_model": gettext_noop("The posting is worded much like known job scams."),
}
