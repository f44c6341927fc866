"""The lines of work that an English job title names. A title may name several, or none."""

from itertools import pairwise

from offers.search.words import runs

# A keyword is one word or two, and also matches with an "s" at its end.
KEYWORDS = {
    "accounting_and_finance": "accountant, accounting, actuary, auditor, bookkeeper, finance, financial, payroll, tax",
    "administrative_and_office": "administrative, clerk, data entry, office assistant, receptionist, secretary, typist",
    "advertising_and_marketing": "advertising, brand, marketer, marketing, public relations, seo",
    "animal_care": "animal, groomer, kennel, veterinarian, veterinary, zookeeper",
    "art_fashion_and_design": "animator, artist, designer, fashion, illustrator, photographer, tailor",
    "business_operations": "business analyst, buyer, operations, procurement, purchasing",
    "cleaning_and_facilities": "caretaker, cleaner, cleaning, custodian, facilities, housekeeper, janitor",
    "computer_and_it": (
        "backend, cybersecurity, data engineer, data scientist, database, developer, devops, frontend, it support, "
        "network engineer, programmer, software, sysadmin, system administrator, systems administrator"
    ),
    "construction": "bricklayer, carpenter, construction, foreman, plasterer, roofer, scaffolder",
    "customer_service": "call center, call centre, customer service, customer success, customer support",
    "education": "educator, instructor, lecturer, professor, teacher, teaching, tutor",
    "entertainment_and_travel": "actor, cabin crew, entertainer, flight attendant, musician, tour guide, travel agent",
    "farming_and_outdoors": "agricultural, farm, farmer, fisherman, forestry, gardener, landscaper",
    "healthcare": (
        "clinical, dental, dentist, doctor, medical, midwife, nurse, nursing, paramedic, pharmacist, physician, "
        "physiotherapist, surgeon, therapist"
    ),
    "human_resources": "hr, human resources, recruiter, recruiting, recruitment, talent acquisition",
    "installation_maintenance_and_repair": "electrician, hvac, installer, maintenance, mechanic, plumber, repair",
    "legal": "attorney, barrister, counsel, lawyer, legal, paralegal, solicitor",
    "management": "ceo, chief executive, director, manager, president, supervisor",
    "manufacturing_and_warehouse": "assembler, factory, forklift, machinist, manufacturing, packer, warehouse, welder",
    "media_communications_and_writing": "communications, copywriter, editor, journalist, reporter, translator, writer",
    "oil_gas_and_mining": "driller, drilling, miner, oilfield, petroleum, quarry, roustabout",
    "personal_care_and_services": "barber, beautician, caregiver, carer, hairdresser, nanny, stylist",
    "protective_services": "firefighter, lifeguard, police, security guard, security officer",
    "real_estate": "estate agent, leasing, property manager, real estate, realtor",
    "restaurant_and_hospitality": (
        "baker, barista, bartender, chef, concierge, cook, dishwasher, hotel, kitchen, restaurant, waiter, waitress"
    ),
    "sales_and_retail": "account executive, cashier, merchandiser, retail, sales, salesperson, shop assistant",
    "science_and_engineering": (
        "biologist, chemical engineer, chemist, civil engineer, electrical engineer, geologist, laboratory, "
        "marine engineer, mechanical engineer, physicist, scientist"
    ),
    "social_services_and_non_profit": "caseworker, charity, fundraiser, nonprofit, social worker, youth worker",
    "sports_fitness_and_recreation": "athletic, fitness, personal trainer, recreation, referee, sports, yoga",
    "transportation_and_logistics": "courier, deckhand, dispatcher, driver, freight, logistics, pilot, supply chain",
}

_BY_KEYWORD = {
    keyword + ending: occupation
    for occupation, keywords in KEYWORDS.items()
    for keyword in keywords.split(", ")
    for ending in ("", "s")
}


def occupations(title: str) -> list[str]:
    words = runs(title)
    return sorted(
        {_BY_KEYWORD[phrase] for phrase in [*words, *map(" ".join, pairwise(words))] if phrase in _BY_KEYWORD}
    )
