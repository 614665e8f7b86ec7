from readlight.cli import main

main()
