"""`python -m housingcli.replication > docs/replication.md` writes that page of the manual."""

from housingcli.studies.replicate.manual import page

if __name__ == "__main__":
    print(page(), end="")
