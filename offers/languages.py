"""Language tags, and a guess at the language of an offer's text."""

import re
from collections import Counter

_DEFAULT = "en-US"
_MAX_TAG_LENGTH = 35
_TAG = re.compile(r"[A-Za-z]{2,3}(?:-[A-Za-z0-9]{1,8})*")

_SAMPLE_LENGTH = 4000
# Only white space and apostrophes part words, so that an address stays whole: "example.com" is not Portuguese.
_PUNCTUATION = '.,;:!?¿¡()[]"“”„«»*-–'
# A name such as "Rio de Janeiro" should not decide the language of a short text.
_MIN_DISTINCT_WORDS = 3
_MIN_SHARE = 0.1

# A word that several languages share is listed under each, so that only the others decide. Ties go to the first.
_COMMON_WORDS = {
    _DEFAULT: """a about all an and are as at be by can do experience for from has have in is it job looking must no
        not of on or our skills team that the their this to us we who will with work you your""",
    "de": """als am an auch auf aus bei bieten bist das dein deine dem den der des dich die dir du ein eine einem einen
        einer erfahrung es für gute haben ihr ihre ihnen im in ist kenntnisse mit nach nicht oder sich sie sind sowie
        suchen team um und uns unser unsere unserem unseren unserer über vom von werden wir wird zu zum zur""",
    "es": """a al años buscamos como con conocimientos de del desde el empresa en entre equipo es esta este experiencia
        gestión ha la las lo los más muy no nos nuestra nuestras nuestro nuestros o ofrecemos para persona por que se
        ser sin sobre son su sus también trabajar trabajo tu tus un una y""",
    "fr": """a à au aux avec ce ces cette chez d dans de des du elle en entre est et expérience équipe être il l la le
        les leur ne nos notre nous ou par pas poste pour qu que qui recherchons sa se sein ses son sont sur travail tu
        un une vos votre vous""",
    "pt": """a à anos ao aos as às com como conhecimentos da das de desde do dos e é em empresa entre equipa equipe esta
        este experiência gestão mais na não nas no nos nossa nossas nosso nossos o oferecemos os ou para pela pelo
        pessoa por procuramos que são se sem ser seu seus sobre sua suas também trabalhar trabalho um uma vaga você""",
    "it": """a ai al alla anche azienda cerchiamo che ci con da dei del dell della delle di e è ed esperienza gli i il
        in l la lavoro le nel nella non nostra nostri nostro o per persona più se si siamo sono su tra un una""",
    "nl": """aan als bent bij dat de die een en er ervaring heb hebt het in is je jij jouw met naar niet of om ons onze
        ook op te team uit van voor we werken wij zijn zoeken""",
    "pl": """a dla do doświadczenie i jest który która które lub na nasz naszego naszej naszych nie o od oferujemy oraz
        osoby po poszukujemy praca pracę pracy przez się szukamy to w we z za ze zespołu znajomość że""",
}
_STOP_WORDS = {language: frozenset(words.split()) for language, words in _COMMON_WORDS.items()}


def normalise_tag(tag: str) -> str | None:
    """The BCP-47 tag in its usual case ("SR_latn" gives "sr-Latn"), or None if it does not have a tag's shape."""
    tag = tag.replace("_", "-")
    if len(tag) > _MAX_TAG_LENGTH or not _TAG.fullmatch(tag):
        return None
    subtags = tag.lower().split("-")
    for index, subtag in enumerate(subtags[1:], start=1):
        if len(subtag) == 1:  # Extensions and private use follow, and stay in lower case.
            break
        if subtag.isalpha() and len(subtag) in (2, 4):
            subtags[index] = subtag.upper() if len(subtag) == 2 else subtag.title()
    return "-".join(subtags)


def detect_language(text: str) -> str:
    """The bare code of the language of plain text, or "en-US" for English and for text that gives too little away."""
    words = text[:_SAMPLE_LENGTH].lower().replace("'", " ").replace("’", " ").split()
    counts = Counter([word.strip(_PUNCTUATION) for word in words])
    found = {
        language: [counts[word] for word in common.intersection(counts)] for language, common in _STOP_WORDS.items()
    }
    best = max(found, key=lambda language: sum(found[language]))
    if len(found[best]) < _MIN_DISTINCT_WORDS or sum(found[best]) < _MIN_SHARE * len(words):
        return _DEFAULT
    return best
