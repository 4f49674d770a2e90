from pcsched_xl.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
